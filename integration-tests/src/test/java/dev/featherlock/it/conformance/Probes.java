package dev.featherlock.it.conformance;

import static dev.featherlock.it.conformance.CaseRunner.WRONG;

import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.lang.reflect.InvocationTargetException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** Questions that cases ask about locks. No answer depends on how fast the machine is. */
final class Probes {
  /** Acquisitions after which the agent has taken a lock over, in either storage. */
  static final int HOT = 6_000;

  private static final int PATIENCE_SECONDS = 30;
  private static final int STALLED_SAMPLES = 10;

  private Probes() {}

  /** A started daemon thread, and the way to learn how it ended. */
  record Task(Thread thread, FutureTask<?> result) {
    void join() throws Exception {
      result.get(PATIENCE_SECONDS, TimeUnit.SECONDS);
      thread.join();
    }

    /** Returns once the thread has ended, or has been seen standing still a number of times. */
    Task stalled() throws InterruptedException {
      for (int seen = 0; seen < STALLED_SAMPLES && !result.isDone(); Thread.sleep(1)) {
        seen += thread.getState() == Thread.State.RUNNABLE ? 0 : 1;
      }
      return this;
    }
  }

  static Task spawn(Action action) {
    FutureTask<?> result = new FutureTask<>(action, null);
    Thread thread = new Thread(result);
    thread.setDaemon(true);
    thread.start();
    return new Task(thread, result);
  }

  static void inThreads(int count, Action action) throws Exception {
    List<Task> tasks = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      tasks.add(spawn(action));
    }
    for (Task task : tasks) {
      task.join();
    }
  }

  /** Warms the guard's lock, and says whether the contender then has to wait for it. */
  static String keepsOut(Guard guard, Action contender) throws Throwable {
    return keepsOutAsIs(guard.warm(), contender);
  }

  static String keepsOutAsIs(Guard guard, Action contender) throws Throwable {
    Task[] task = new Task[1];
    boolean[] overlapped = new boolean[1];
    guard.around(
        () -> {
          task[0] = spawn(contender).stalled();
          overlapped[0] = task[0].result().isDone();
        });
    task[0].join();
    return overlapped[0] ? WRONG + ": two threads held the lock" : "kept out";
  }

  /** Whether each of two guards keeps the other out of a lock that the first has warmed. */
  static String keepEachOtherOut(Guard first, Guard second) throws Throwable {
    first.warm();
    return keepsOutAsIs(second, first::pass) + ", " + keepsOut(first, second::pass);
  }

  /** Whether neither this thread nor any other holds the lock. */
  static String isFree(Object lock) throws Exception {
    if (Thread.holdsLock(lock)) {
      return WRONG + ": still held";
    }
    spawn(Guard.block(lock)::pass).join();
    return "free";
  }

  /** What the action throws, with its message. */
  static String outcome(Action action) {
    try {
      action.perform();
      return "returned";
    } catch (InvocationTargetException wrapped) {
      return "wrapped " + wrapped.getCause();
    } catch (Throwable thrown) {
      return thrown.toString();
    }
  }

  static void until(BooleanSupplier condition) throws InterruptedException {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() > deadline) {
        throw new AssertionError("The condition never held");
      }
      Thread.sleep(1);
    }
  }

  static String isCollected(Reference<?> reference) throws InterruptedException {
    for (int i = 0; i < 20 && !reference.refersTo(null); i++) {
      System.gc();
      Thread.sleep(10L * i);
    }
    return reference.refersTo(null) ? "collected" : WRONG + ": still reachable";
  }

  /** Warms the guard's lock, and asks the JVM whether that is one of its monitors. */
  static String whoseLock(Guard guard) throws Throwable {
    return whoseLockAsIs(guard.warm().warm());
  }

  static String whoseLockAsIs(Guard guard) throws Throwable {
    long[] self = {Thread.currentThread().getId()};
    int[] monitors = new int[1];
    guard.around(
        () ->
            monitors[0] =
                ManagementFactory.getThreadMXBean()
                    .getThreadInfo(self, true, false)[0]
                    .getLockedMonitors()
                    .length);
    return monitors[0] == 0 ? "agent" : "jvm";
  }
}
