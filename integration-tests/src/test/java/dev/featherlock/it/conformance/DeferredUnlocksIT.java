package dev.featherlock.it.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.EventObject;

/**
 * Locks are released after the very first stack overflow, in compiled code that has never had to
 * defer an unlock.
 */
class DeferredUnlocksIT {
  /** Its superclass is not Object, so a loader of its own need never be asked for that class. */
  @SuppressWarnings("serial")
  public static final class Chain extends EventObject implements Runnable {
    public static boolean overflowed;

    private static Chain[] links;

    public Chain() {
      super("");
    }

    /** The first run overflows with many locks held. The second takes them all. */
    @Override
    public void run() {
      if (links != null) {
        for (Chain link : links) {
          link.pass();
        }
        return;
      }
      links = new Chain[8_000];
      for (int i = 0; i < links.length; i++) {
        links[i] = new Chain();
        for (int pass = 0; pass < 12; pass++) {
          links[i].pass();
        }
      }
      for (int i = 0; i < 5_000; i++) {
        descend(0, 20);
      }
      try {
        descend(0, -1);
      } catch (StackOverflowError expected) {
        overflowed = true;
      }
    }

    private synchronized void pass() {}

    private static void descend(int depth, int limit) {
      if (depth != limit) {
        synchronized (links[depth]) {
          descend(depth + 1, limit);
        }
      }
    }
  }

  static final class Program {
    public static void main(String[] args) throws Throwable {
      URL[] path = {Program.class.getProtectionDomain().getCodeSource().getLocation()};
      try (URLClassLoader loader = new URLClassLoader(path, null)) {
        Runnable chain = (Runnable) loader.loadClass(args[0]).getConstructor().newInstance();
        Thread deep = new Thread(null, chain, "overflowing", 200_000);
        deep.start();
        deep.join();
        Probes.spawn(chain::run).join();
        System.out.println(chain.getClass().getField("overflowed").get(null));
      }
    }
  }

  @OnEveryJdk
  void noLockStaysHeld(Jdk jdk) throws Exception {
    assertThat(
            Jvm.on(jdk)
                .withAgent()
                .flags("-Xbatch")
                .run(Program.class, Chain.class.getName())
                .succeeded()
                .lines())
        .containsExactly("true");
  }
}
