package dev.featherlock.it.conformance;

import static dev.featherlock.it.conformance.Guard.block;
import static dev.featherlock.it.conformance.Probes.isFree;
import static dev.featherlock.it.conformance.Probes.outcome;
import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.Outcome;

/** A full heap neither leaves a lock held nor makes taking one fail. */
class OutOfMemoryIT {
  static final class Program {
    private static Object[] ballast;

    public static void main(String[] args) throws Throwable {
      Object[] locks = {Tally.hot(), new Object(), new Tally(), new Object()};
      block(locks[1]).warm();
      // A block's first run takes some heap.
      isAnyRefused(new Object[] {new Tally(), new Object()});
      try {
        fillHeapHolding(locks, 0);
      } catch (OutOfMemoryError expected) {
        // Two of the locks become hot only now.
        boolean refused = isAnyRefused(locks);
        ballast = null;
        System.out.println(refused ? "refused" : "acquired");
      }
      for (Object lock : locks) {
        System.out.println(isFree(lock));
      }
    }

    private static void fillHeapHolding(Object[] locks, int index) {
      if (index < locks.length) {
        synchronized (locks[index]) {
          fillHeapHolding(locks, index + 1);
        }
      }
      for (int size = 1 << 16; ; ) {
        try {
          Object[] link = new Object[size];
          link[0] = ballast;
          ballast = link;
        } catch (OutOfMemoryError full) {
          size /= 16;
          if (size == 0) {
            throw full;
          }
        }
      }
    }

    private static boolean isAnyRefused(Object[] locks) {
      try {
        for (int i = 0; i < 10_000; i++) {
          synchronized (locks[i % locks.length]) {
            locks[i % locks.length].notifyAll();
          }
        }
        return false;
      } catch (OutOfMemoryError refused) {
        return true;
      }
    }
  }

  @OnEveryJdk
  void locksAreReleasedAndCanBeTaken(Jdk jdk) throws Exception {
    Outcome outcome =
        Jvm.on(jdk).withAgent().flags("-Xmx24m", "-XX:+UseSerialGC").run(Program.class).succeeded();
    assertThat(outcome.lines()).containsExactly("acquired", "free", "free", "free", "free");
  }
}
