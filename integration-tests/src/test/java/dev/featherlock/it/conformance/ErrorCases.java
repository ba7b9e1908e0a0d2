package dev.featherlock.it.conformance;

import static dev.featherlock.it.conformance.CaseRunner.WRONG;
import static dev.featherlock.it.conformance.Guard.block;
import static dev.featherlock.it.conformance.Probes.isFree;
import static dev.featherlock.it.conformance.Probes.outcome;
import static dev.featherlock.it.conformance.Probes.spawn;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** However a frame ends, its locks are released. */
@SuppressWarnings("InfiniteRecursion") // It is meant to overflow.
final class ErrorCases {
  private static final int SMALL_STACK = 192 * 1024;

  private ErrorCases() {}

  @Case
  static Object exceptionThroughSeveralLevels() throws Exception {
    Tally tally = Tally.hot();
    return outcome(() -> tally.nest(5, () -> Integer.parseInt(""))) + ", " + isFree(tally);
  }

  @Case
  static Object overflowOnOneLock() throws Exception {
    Tally tally = Tally.hot();
    return overflow(List.of(tally), () -> tally.nest(0, () -> {}));
  }

  /** Each frame is the outermost holder of some lock, so each has a release to make. */
  @Case
  static Object overflowOverManyLocks() throws Throwable {
    List<Object> locks = new ArrayList<>();
    for (int i = 0; i < 4_000; i++) {
      Tally tally = new Tally();
      for (int pass = 0; pass < 20; pass++) {
        tally.add(1);
      }
      locks.add(i % 5 == 0 ? new Object() : tally);
    }
    return overflow(locks, () -> descend(locks, 0));
  }

  /** The handler locks again at once, with what little stack there is. */
  @Case
  static Object lockingAtTheEndOfTheStack() throws Throwable {
    Tally tally = Tally.hot();
    Object plain = new Object();
    block(plain).warm();
    return overflow(List.of(tally, plain), () -> climb(tally, plain));
  }

  private static void descend(List<Object> locks, int depth) {
    synchronized (locks.get(depth % locks.size())) {
      descend(locks, depth + 1);
    }
  }

  private static void climb(Tally tally, Object plain) {
    try {
      climb(tally, plain);
    } catch (StackOverflowError overflow) {
      synchronized (plain) {
        tally.add(1);
        plain.notifyAll();
      }
    }
  }

  /** Overflows often enough for the code to be compiled on the way, and stays alive meanwhile. */
  private static Object overflow(List<Object> locks, Action recursion) throws Exception {
    CompletableFuture<Object> answer = new CompletableFuture<>();
    Action trial =
        () -> {
          for (int round = 0; round < 25; round++) {
            try {
              recursion.perform();
            } catch (StackOverflowError expected) {
              // The other thread goes first, or this one would make its own deferred unlocks.
              spawn(() -> passAll(locks)).join();
            }
          }
          answer.complete(locks.stream().anyMatch(Thread::holdsLock) ? WRONG : "all free");
        };
    new Thread(null, () -> answer.complete(WRONG + outcome(trial)), "overflowing", SMALL_STACK)
        .start();
    return answer.get();
  }

  private static void passAll(List<Object> locks) throws Throwable {
    for (Object lock : locks) {
      block(lock).pass();
    }
  }
}
