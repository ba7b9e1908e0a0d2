package dev.featherlock.agent.internal.profile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.runtime.internal.snapshot.Blocked;
import dev.featherlock.runtime.internal.snapshot.BlockedThreads;
import dev.featherlock.runtime.internal.vm.Threads;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Most of the threads here are never started, since only their names and ids are read. */
class StallsTest {
  private static final long MINUTE = TimeUnit.MINUTES.toNanos(1);

  private final long now = System.nanoTime();
  private final Thread a = new Thread("a");
  private final Thread b = new Thread("b");
  private final Thread c = new Thread("c");

  @Test
  void theGaugesAddUpAllLocksOfALabel() {
    Map<String, BlockedThreads> gauges =
        new Stalls(
                List.of(
                    waiting(a, "Till", 1, 1), waiting(b, "Till", 2, 60), waiting(c, "Box", 3, 1)))
            .blockedThreads();

    assertThat(gauges).containsOnlyKeys("Till", "Box");
    assertThat(gauges.get("Till").threads()).isEqualTo(2);
    assertThat(gauges.get("Till").longestNanos()).isBetween(60 * MINUTE, 61 * MINUTE - 1);
    assertThat(gauges.get("Till").deadlocked()).isZero();
  }

  @Test
  void everyThreadOfACycleIsDeadlocked() {
    assertThat(deadlocked(waitsFor(a, b), waitsFor(b, c), waitsFor(c, a)))
        .containsExactly("a", "b", "c");
  }

  @Test
  void aThreadThatWaitsBehindACycleIsNotPartOfIt() {
    assertThat(deadlocked(waitsFor(a, b), waitsFor(b, c), waitsFor(c, b)))
        .containsExactly("b", "c");
    assertThat(deadlocked(waitsFor(c, b), waitsFor(b, a), waitsFor(a, b)))
        .containsExactly("a", "b");
  }

  @Test
  void separateCyclesAreAllFound() {
    Thread d = new Thread("d");
    assertThat(deadlocked(waitsFor(a, b), waitsFor(b, a), waitsFor(c, d), waitsFor(d, c)))
        .containsExactly("a", "b", "c", "d");
  }

  @Test
  void aChainIsNoDeadlock() {
    assertThat(deadlocked(waitsFor(a, b), waitsFor(b, c))).isEmpty();
  }

  @Test
  void aTimedWaitBreaksACycle() {
    Blocked timed = new Blocked("b", 0, b, now - MINUTE, Threads.idOf(a), true);
    assertThat(deadlocked(waitsFor(a, b), timed)).isEmpty();
  }

  @Test
  void aWaitThatBeganDuringTheReadingHasNoLengthAndClosesNoCycle() {
    Blocked recent = new Blocked("b", 0, b, now + 60 * MINUTE, Threads.idOf(a), false);
    assertThat(deadlocked(waitsFor(a, b), recent)).isEmpty();
    assertThat(describe(recent).get(0).longestNanos()).isZero();
  }

  @Test
  void aThreadThatHasJustGotItsLockDoesNotWaitForItself() {
    Thread self = Thread.currentThread();
    Stall stall = describe(waitsFor(self, self)).get(0);
    assertThat(stall.deadlock()).isFalse();
    assertThat(stall.holder()).isNull();
  }

  @Test
  void aLiveHolderIsShownWithItsStack() {
    Thread holder = Thread.currentThread();
    assertThat(describe(waitsFor(a, holder)).get(0).holder())
        .satisfies(
            party -> {
              assertThat(party.name()).isEqualTo(holder.getName());
              assertThat(party.id()).isEqualTo(Threads.idOf(holder));
              assertThat(party.stack()).anyMatch(frame -> frame.matches("org\\.junit\\..*:\\d+"));
            });
  }

  @Test
  void eachLockIsOneStallWithItsLongestWaiterFirst() {
    List<Stall> stalls =
        describe(waiting(a, "Till", 1, 1), waiting(b, "Till", 2, 2), waiting(c, "Till", 1, 3));

    assertThat(stalls).map(Stall::threads).containsExactly(2, 1);
    assertThat(stalls.get(0).waiters()).map(Stall.Party::name).containsExactly("c", "a");
    assertThat(stalls.get(0).holder()).isNull();
  }

  @Test
  void deadlocksComeBeforeLongerStalls() {
    List<Stall> stalls = describe(waiting(c, "Till", 1, 60), waitsFor(a, b), waitsFor(b, a));
    assertThat(stalls).map(Stall::deadlock).containsExactly(true, true, false);
  }

  @Test
  void onlyTheTwentyLongestStallsAreListed() {
    List<Stall> stalls =
        new Stalls(IntStream.rangeClosed(1, 30).mapToObj(i -> waiting(a, "L" + i, i, i)).toList())
            .describe();

    assertThat(stalls).hasSize(20).map(Stall::label).startsWith("L30").endsWith("L11");
  }

  @Test
  void aStallCountsAllItsWaitersListsFiftyAndHasStacksForThree() {
    Blocked waiter = waiting(Thread.currentThread(), "Till", 1, 1);
    Stall stall = new Stalls(Collections.nCopies(60, waiter)).describe().get(0);

    assertThat(stall.threads()).isEqualTo(60);
    assertThat(stall.waiters()).hasSize(50);
    assertThat(stall.waiters().subList(0, 3)).noneMatch(party -> party.stack().isEmpty());
    assertThat(stall.waiters().subList(3, 50)).allMatch(party -> party.stack().isEmpty());
  }

  @Test
  void aThreadOfAnUnknownClassIsNotAskedForItsStack() {
    Thread overriding =
        new Thread() {
          @Override
          public StackTraceElement[] getStackTrace() {
            throw new AssertionError("The application's code was run");
          }
        };
    assertThat(Stalls.stackOf(overriding)).isEmpty();
  }

  private Blocked waiting(Thread thread, String label, int lockHash, int minutes) {
    return new Blocked(label, lockHash, thread, now - minutes * MINUTE, 0, false);
  }

  /** The lock's label is the name of the waiting thread. */
  private Blocked waitsFor(Thread thread, Thread holder) {
    return new Blocked(thread.getName(), 0, thread, now - MINUTE, Threads.idOf(holder), false);
  }

  private static List<Stall> describe(Blocked... all) {
    return new Stalls(List.of(all)).describe();
  }

  private static List<String> deadlocked(Blocked... all) {
    return new Stalls(List.of(all))
        .blockedThreads().entrySet().stream()
            .filter(gauge -> gauge.getValue().deadlocked() > 0)
            .map(Map.Entry::getKey)
            .sorted()
            .toList();
  }
}
