package dev.featherlock.it.edges;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A thread that cannot run keeps no other from a lock that the JVM would have let it have. */
class StoppedWaiterIT {
  private static final String ONE_CARRIER = "-Djdk.virtualThreadScheduler.parallelism=1";

  /** Longer than a blocked thread looks at its lock by itself. */
  private static final int LONG_HOLD_MILLIS = 500;

  @ParameterizedTest
  @MethodSource("dev.featherlock.it.edges.Algorithms#all")
  void theFirstWaiterIsAVirtualThreadWithoutACarrier(String algorithm) throws Exception {
    assumeTrue(Jdk.newest().feature() >= 24, "needs a JDK whose monitors do not pin");
    assertEnds(Jvm.on(Jdk.newest()).flags(ONE_CARRIER), algorithm, WithoutCarrier.class);
  }

  @ParameterizedTest
  @MethodSource("dev.featherlock.it.edges.Algorithms#all")
  void theFirstWaiterIsSuspended(String algorithm) throws Exception {
    assumeTrue(Jdk.oldest().feature() < 20, "needs a JDK that can suspend a thread");
    assertEnds(Jvm.on(Jdk.oldest()), algorithm, Suspended.class);
  }

  @OnEveryJdk
  void pinnedWaitersFillTheCarriersWhereMonitorsPin(Jdk jdk) throws Exception {
    assumeTrue(jdk.feature() >= 21 && jdk.feature() <= 25, "needs a JDK whose monitors can pin");
    for (String algorithm : List.of("adaptive", "tasuki", "bacon")) {
      Jvm jvm = Jvm.on(jdk).flags("-XX:+UnlockExperimentalVMOptions", "-XX:LockingMode=1");
      assertEnds(jvm.flags(ONE_CARRIER), algorithm, PinnedWaiters.class);
    }
  }

  private static void assertEnds(Jvm jvm, String algorithm, Class<?> program) throws Exception {
    assertThat(jvm.withAgent("algorithm=" + algorithm).run(program).succeeded().lines())
        .containsExactly("done");
  }

  static final class WithoutCarrier {
    private static Subject subject;

    /** A thread is pinned while it initialises a class. */
    static final class Initialiser {
      static {
        synchronized (subject.lock) {
          subject.lock.notifyAll();
        }
      }

      static void use() {}
    }

    public static void main(String[] args) throws Throwable {
      subject = Internals.takenOver(new Subject.WithFields());
      List<Party> parties = new ArrayList<>();
      subject.holding(
          () -> {
            for (int i = 0; i < 50; i++) {
              parties.add(Party.start(Party.virtual(), subject::pass).stalled());
            }
            parties.add(Party.start(Party.virtual(), Initialiser::use).stalled());
            Thread.sleep(LONG_HOLD_MILLIS);
          });
      parties.forEach(Party::join);
      System.out.println("done");
    }
  }

  static final class Suspended {
    @SuppressWarnings("removal")
    public static void main(String[] args) throws Throwable {
      Subject subject = Internals.takenOver(new Subject.WithFields());
      Party[] parties = new Party[2];
      subject.holding(
          () -> {
            parties[0] = Party.start(subject::pass).stalled();
            Thread.sleep(50);
            parties[1] = Party.start(subject::pass).stalled();
            Thread.sleep(LONG_HOLD_MILLIS);
            parties[0].stalled().thread.suspend();
          });
      parties[1].join();
      Party.start(subject::pass).join();
      parties[0].thread.resume();
      parties[0].join();
      System.out.println("done");
    }
  }

  /** The holder sleeps, while others want the lock from inside a monitor of the JDK's. */
  static final class PinnedWaiters {
    public static void main(String[] args) throws Throwable {
      Subject subject = Internals.takenOver(new Subject.WithFields());
      ThreadFactory virtual = Party.virtual();
      Map<Integer, Integer> cache = new ConcurrentHashMap<>();
      List<Party> parties = new ArrayList<>();
      subject.holding(
          () ->
              parties.add(
                  Party.start(virtual, () -> subject.holding(() -> Thread.sleep(100))).stalled()));
      for (int i = 0; i < 4; i++) {
        int key = i;
        parties.add(Party.start(virtual, () -> cache.computeIfAbsent(key, k -> load(subject, k))));
      }
      parties.forEach(Party::join);
      System.out.println("done");
    }

    private static int load(Subject subject, int key) {
      synchronized (subject.lock) {
        return key;
      }
    }
  }
}
