package dev.featherlock.it.edges;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import java.util.List;

/** An owner that a handshake stops between its check and its store must not then take the lock. */
class StaleStoreIT {
  @OnEveryJdk
  void noTwoThreadsOverlapUnderAnyCompiler(Jdk jdk) throws Exception {
    for (String flag : List.of("-Xint", "-XX:TieredStopAtLevel=1", "-XX:-TieredCompilation")) {
      for (String algorithm : List.of("adaptive", "reservation")) {
        Jvm jvm = Jvm.on(jdk).flags(flag).withAgent("algorithm=" + algorithm);
        assertThat(jvm.run(Program.class).succeeded().lines())
            .as("%s %s", flag, algorithm)
            .containsExactly("overlaps 0");
      }
    }
  }

  /** One thread keeps using a new lock, and another comes to each just once. */
  static final class Program {
    private static final long NANOS = 700_000_000;
    private static volatile Counter current;
    private static volatile boolean over;

    static final class Counter {

      boolean inside;
      boolean overlapped;

      synchronized void add(int pauses) {
        overlapped |= inside;
        inside = true;
        for (int i = 0; i < pauses; i++) {
          Thread.yield();
        }

        inside = false;
      }
    }

    private static void own() throws ReflectiveOperationException {
      while (!over) {
        Counter counter = (Counter) Internals.takenOver(new Counter()).lock;
        counter.add(0);
        counter.add(0);
        current = counter;
        while (current != null && !over) {
          counter.add(0);
        }
      }
    }

    public static void main(String[] args) throws Throwable {
      Party owner = Party.start(Program::own);
      int lost = 0;
      for (long start = System.nanoTime(); System.nanoTime() - start < NANOS; ) {
        Counter counter = current;
        if (counter == null) {
          Thread.yield();
          continue;
        }
        counter.add(50);
        lost += counter.overlapped ? 1 : 0;
        current = null;
      }

      over = true;
      owner.join();
      System.out.println("overlaps " + lost);
    }
  }
}
