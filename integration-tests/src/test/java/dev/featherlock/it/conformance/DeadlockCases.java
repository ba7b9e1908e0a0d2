package dev.featherlock.it.conformance;

import static dev.featherlock.it.conformance.Guard.block;
import static dev.featherlock.it.conformance.Probes.spawn;
import static dev.featherlock.it.conformance.Probes.until;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.locks.ReentrantLock;

/** {@code ThreadMXBean} finds deadlocks, and says who holds what each thread wants. */
@SuppressWarnings("JdkObsolete") // The class is used for its monitor.
final class DeadlockCases {
  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  private DeadlockCases() {}

  /** Starts two threads, each of which holds one lock and wants the other's. */
  static List<Thread> deadlock(Guard first, Guard second, Guard wantsFirst, Guard wantsSecond) {
    CyclicBarrier bothHold = new CyclicBarrier(2);
    return List.of(
        holdAndWant(first, bothHold, wantsSecond), holdAndWant(second, bothHold, wantsFirst));
  }

  private static Thread holdAndWant(Guard held, CyclicBarrier bothHold, Guard wanted) {
    Action reach =
        () -> {
          bothHold.await();
          wanted.pass();
        };
    return spawn(() -> held.warm().around(reach)).thread();
  }

  static String isFound(List<Thread> pair) throws InterruptedException {
    long first = pair.get(0).getId();
    long second = pair.get(1).getId();
    until(
        () -> {
          long[] found = THREADS.findDeadlockedThreads();
          return found != null
              && Arrays.stream(found).filter(id -> id == first || id == second).count() == 2;
        });
    return "found";
  }

  private static String isFoundWithOwners(Guard first, Guard second) throws InterruptedException {
    List<Thread> pair = deadlock(first, second, first, second);
    isFound(pair);
    for (int i = 0; i < 2; i++) {
      long blocked = pair.get(i).getId();
      long owner = pair.get(1 - i).getId();
      until(() -> THREADS.getThreadInfo(blocked).getLockOwnerId() == owner);
    }
    return "found with owners";
  }

  @Case(alone = true)
  static Object betweenApplicationObjects() throws Exception {
    return isFoundWithOwners(new Tally()::around, block(new Object()));
  }

  @Case(alone = true)
  static Object withAMonitorOfTheJvm() throws Exception {
    return isFoundWithOwners(new Tally()::around, block(new StringBuffer()));
  }

  @Case(alone = true)
  static Object withAReentrantLock() throws Exception {
    ReentrantLock lock = new ReentrantLock();
    return isFoundWithOwners(
        new Tally()::around,
        action -> {
          lock.lock();
          try {
            action.perform();
          } finally {
            lock.unlock();
          }
        });
  }

  @Case(alone = true)
  static Object insideABlockOfTheJdk() throws Exception {
    Tally first = new Tally();
    Tally second = new Tally();
    return isFound(
        deadlock(
            first::around, second::around, new SharedWithJdkCases.JdkGuard(first), second::around));
  }
}
