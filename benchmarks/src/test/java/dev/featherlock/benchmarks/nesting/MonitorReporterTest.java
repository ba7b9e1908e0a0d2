package dev.featherlock.benchmarks.nesting;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.InputStream;
import org.junit.jupiter.api.Test;

class MonitorReporterTest {
  public static final class Sample implements Runnable {
    int entries;

    @Override
    public void run() {
      recurse(6);
      try {
        fail();
      } catch (IllegalStateException expected) {
        // Only if that exit was reported is this a first acquisition.
        recurse(1);
      }
      synchronized (Sample.class) {
        entries += one();
      }
    }

    synchronized void recurse(int depth) {
      if (depth > 1) {
        recurse(depth - 1);
      }
    }

    synchronized void fail() {
      synchronized (this) {
        throw new IllegalStateException();
      }
    }

    static synchronized int one() {
      return 1;
    }
  }

  @Test
  void countsEachAcquisitionAtItsDepth() throws Exception {
    byte[] bytes;
    try (InputStream original =
        Sample.class.getResourceAsStream("MonitorReporterTest$Sample.class")) {
      bytes = MonitorReporter.rewrite(original.readAllBytes());
    }
    Class<?> rewritten =
        new ClassLoader(getClass().getClassLoader()) {
          Class<?> define() {
            return defineClass(null, bytes, 0, bytes.length);
          }
        }.define();

    ((Runnable) rewritten.getConstructor().newInstance()).run();

    assertThat(Depths.counts().values()).containsExactly(4L, 3L, 1L, 1L, 2L);
  }
}
