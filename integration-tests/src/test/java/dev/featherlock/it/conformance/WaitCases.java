package dev.featherlock.it.conformance;

import static dev.featherlock.it.conformance.Guard.block;
import static dev.featherlock.it.conformance.Probes.inThreads;
import static dev.featherlock.it.conformance.Probes.isFree;
import static dev.featherlock.it.conformance.Probes.keepsOutAsIs;
import static dev.featherlock.it.conformance.Probes.outcome;
import static dev.featherlock.it.conformance.Probes.spawn;
import static dev.featherlock.it.conformance.Probes.until;

import dev.featherlock.it.conformance.Probes.Task;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/** Wait sets, notification and interruption, as JLS 17.2 has them. */
@SuppressWarnings("WaitNotInLoop") // A loop would hide a wrong wake-up.
final class WaitCases {
  private WaitCases() {}

  private interface Trial {
    Object on(Object lock, Guard guard) throws Throwable;
  }

  /** Makes the trial with a hot lock in injected fields, and with one in the side table. */
  private static List<Object> inBothStorages(Trial trial) throws Throwable {
    List<Object> answers = new ArrayList<>();
    for (Object lock : List.of(new Tally(), new Object())) {
      answers.add(trial.on(lock, block(lock).warm()));
    }
    return answers;
  }

  @Case
  static Object notifyWakesOneAndNotifyAllTheRest() throws Throwable {
    return inBothStorages(
        (lock, guard) -> {
          Waiters waiters = new Waiters(lock).add(guard).add(guard).add(guard);
          guard.around(lock::notify);
          int first = waiters.wokenAfter(1);
          guard.around(lock::notifyAll);
          return first + " then " + waiters.join();
        });
  }

  @Case
  static Object waiterFromBeforeTheLockWasHot() throws Throwable {
    List<String> answers = new ArrayList<>();
    for (Object lock : List.of(new Tally(), new Object())) {
      Waiters waiters = new Waiters(lock).add(block(lock));
      waiters.add(block(lock).warm());
      block(lock).around(lock::notify);
      int first = waiters.wokenAfter(1);
      block(lock).around(lock::notify);
      answers.add(first + " then " + waiters.join());
    }
    return answers;
  }

  @Case
  static Object waitGivesUpAndRegainsEveryLevel() throws Throwable {
    Tally tally = Tally.hot();
    Action awaitNotifier =
        () -> {
          spawn(() -> tally.around(tally::notify));
          tally.wait();
        };
    Guard afterWaiting =
        action ->
            tally.around(
                () -> {
                  tally.nest(300, awaitNotifier);
                  action.perform();
                });
    return keepsOutAsIs(afterWaiting, () -> tally.add(1)) + ", " + isFree(tally);
  }

  @Case
  static Object waitKeepsOtherLocks() throws Throwable {
    Tally outer = Tally.hot();
    Tally inner = Tally.hot();
    Waiters waiters = new Waiters(inner).add(action -> outer.around(() -> inner.around(action)));
    Task contender = spawn(() -> outer.add(1)).stalled();
    boolean overlapped = contender.result().isDone();
    inner.around(inner::notify);
    contender.join();
    return overlapped + " " + waiters.join();
  }

  @Case
  static Object timedWaitLastsItsTimeAndForgetsEarlierNotifications() throws Throwable {
    return inBothStorages(
        (lock, guard) -> {
          long start = System.nanoTime();
          guard.around(
              () -> {
                lock.notifyAll();
                LockSupport.unpark(Thread.currentThread());
                lock.wait(30);
                lock.wait(0, 1);
              });
          long elapsed = System.nanoTime() - start;
          // Would never return if the wait had used up the permit.
          LockSupport.park();
          return elapsed >= TimeUnit.MILLISECONDS.toNanos(30);
        });
  }

  @Case
  static Object longestTimeoutsDoNotOverflow() throws Throwable {
    return inBothStorages(
        (lock, guard) -> {
          Task first = spawn(() -> guard.around(() -> lock.wait(Long.MAX_VALUE))).stalled();
          Task second =
              spawn(() -> guard.around(() -> lock.wait(Long.MAX_VALUE, 999_999))).stalled();
          boolean early = first.result().isDone() || second.result().isDone();
          until(
              () -> {
                outcome(() -> guard.around(lock::notifyAll));
                return first.result().isDone() && second.result().isDone();
              });
          return early;
        });
  }

  @Case
  static Object misuse() throws Throwable {
    return inBothStorages(
        (lock, guard) -> {
          List<String> answers = new ArrayList<>();
          List<Action> calls =
              List.of(lock::notify, lock::notifyAll, lock::wait, () -> lock.wait(-1));
          calls.forEach(call -> answers.add(outcome(call)));
          guard.around(
              () -> {
                answers.add(outcome(() -> lock.wait(-1)));
                answers.add(outcome(() -> lock.wait(0, -1)));
                answers.add(outcome(() -> lock.wait(0, 1_000_000)));
                spawn(() -> calls.forEach(call -> answers.add(outcome(call)))).join();
              });
          return answers;
        });
  }

  @Case
  static Object interruptThrowsWithTheLockHeldAndTheStatusClear() throws Throwable {
    return inBothStorages(
        (lock, guard) -> {
          Thread self = Thread.currentThread();
          List<Object> answers = new ArrayList<>();
          guard.around(
              () -> {
                self.interrupt();
                answers.add(outcome(lock::wait));
                spawn(() -> guard.around(self::interrupt));
                answers.add(outcome(lock::wait));
                answers.add(Thread.holdsLock(lock));
                answers.add(Thread.interrupted());
              });
          return answers;
        });
  }

  /** Either the interrupted waiter takes the notification, or the other one must get it. */
  @Case
  static Object interruptLosesNoNotification() throws Throwable {
    return inBothStorages(
        (lock, guard) -> {
          for (int round = 0; round < 6; round++) {
            Waiters waiters = new Waiters(lock).add(guard).add(guard);
            boolean interruptFirst = round % 2 == 0;
            guard.around(
                () -> {
                  if (interruptFirst) {
                    waiters.thread(0).interrupt();
                  }
                  lock.notify();
                  if (!interruptFirst) {
                    waiters.thread(0).interrupt();
                  }
                });
            waiters.wokenAfter(1);
            guard.around(lock::notifyAll);
            waiters.thread(0).join();
            waiters.thread(1).join();
          }
          return "none lost";
        });
  }

  @Case
  static Object threadStates() throws Throwable {
    return inBothStorages(
        (lock, guard) -> {
          Waiters waiters = new Waiters(lock).add(guard);
          Thread timed = spawn(() -> guard.around(() -> lock.wait(600_000))).thread();
          until(() -> waiters.thread(0).getState() == Thread.State.WAITING);
          until(() -> timed.getState() == Thread.State.TIMED_WAITING);
          guard.around(
              () -> {
                Thread entering = spawn(guard::pass).thread();
                lock.notifyAll();
                for (Thread thread : List.of(entering, timed, waiters.thread(0))) {
                  until(() -> thread.getState() == Thread.State.BLOCKED);
                }
              });
          return waiters.join();
        });
  }

  @Case
  static Object threadsTakeTurns() throws Exception {
    Tally turn = new Tally();
    AtomicInteger places = new AtomicInteger();
    inThreads(
        3,
        () -> {
          int place = places.getAndIncrement();
          for (int i = 0; i < 600; i++) {
            synchronized (turn) {
              while (turn.count % 3 != place) {
                turn.wait();
              }
              turn.count++;
              turn.notifyAll();
            }
          }
        });
    return turn.count;
  }
}
