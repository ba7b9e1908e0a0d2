package dev.featherlock.runtime.internal.monitor;

import static dev.featherlock.runtime.internal.monitor.Modes.ALGORITHM;

import dev.featherlock.runtime.internal.metrics.Meter;
import dev.featherlock.runtime.internal.metrics.Path;
import dev.featherlock.runtime.internal.parking.Partition;
import dev.featherlock.runtime.internal.parking.Queues;
import dev.featherlock.runtime.internal.parking.Waiter;
import dev.featherlock.runtime.internal.storage.Family;
import dev.featherlock.runtime.internal.storage.LockKind;
import dev.featherlock.runtime.internal.vm.ObjectHeader;
import dev.featherlock.runtime.internal.vm.StackRoom;
import dev.featherlock.runtime.internal.vm.Threads;
import java.util.concurrent.locks.AbstractOwnableSynchronizer;
import jdk.internal.vm.annotation.Hidden;

/** {@code wait}, {@code notify} and {@code notifyAll}, for every algorithm. */
final class WaitSets {
  /*
   * A waiter joins the set of the lock that its frame holds: ours, or the JVM's (see JvmWaits). Both
   * sets have members only after a hand-back, and then a notification looks at both.
   *
   * A waiter joins before it releases, and a notifier holds the lock, so no notification is lost.
   * Leaving the set under the partition's monitor decides a race between a notification and a timeout
   * or interrupt. If the notification won, wait returns normally and the interrupt stays pending
   * (JLS 17.2.4).
   */

  private static final int MAX_NANOS = 999_999;
  private static final long MAX_MILLIS = Long.MAX_VALUE / 2_000_000;

  /** Parking and being unparked take about this long, so a shorter wait is better spun through. */
  private static final long SPIN_NANOS = 30_000;

  private static final int PAUSES_PER_CLOCK_READ = 16;
  private static final int MAX_SPIN_CREDIT = 16;

  private WaitSets() {}

  @Hidden
  static void await(Object lock, int overload, long millis, int nanos) throws InterruptedException {
    LockKind kind = LockKind.of(lock.getClass());
    Object holder = Acquisitions.heldHolder(lock, kind);
    if (millis < 0
        || nanos < 0
        || nanos > MAX_NANOS
        || (holder == null && !Thread.holdsLock(lock))) {
      // Throws what the JVM would.
      JvmWaits.call(lock, overload, millis, nanos);
      return;
    }
    long start = Meter.ENABLED ? System.nanoTime() : 0;
    if (Meter.ENABLED && holder == null) {
      Meter.INSTANCE.waitingInJvmMonitor(lock);
    }
    long released = holder == null ? 0 : Meter.INSTANCE.releasing(lock, holder, kind.family);
    try {
      if (holder == null && kind.isLeftToJvm()) {
        JvmWaits.call(lock, overload, millis, nanos);
      } else if (holder == null) {
        JvmWaits.await(lock, kind, overload, millis, nanos);
      } else if (Thread.interrupted() || !awaitSignal(lock, holder, kind, toNanos(millis, nanos))) {
        throwInterrupted(overload, millis, nanos);
      }
    } finally {
      if (Meter.ENABLED) {
        Meter.INSTANCE.waited(lock, System.nanoTime() - start, holder == null);
        if (holder != null) {
          Meter.INSTANCE.resumed(holder, kind.family, released);
        }
      }
    }
  }

  /** Like the JVM, rounds up to whole milliseconds. */
  private static long toNanos(long millis, int nanos) {
    return (Math.min(millis, MAX_MILLIS) + (nanos > 0 ? 1 : 0)) * 1_000_000;
  }

  /** Has the JVM throw the exception, so that its stack trace begins in {@code Object.wait}. */
  @Hidden
  private static void throwInterrupted(int overload, long millis, int nanos)
      throws InterruptedException {
    Object standIn = new Object();
    synchronized (standIn) {
      Threads.restoreInterrupt();
      JvmWaits.call(standIn, overload, millis, nanos);
    }
  }

  /** Waits with the lock released. Returns false, with the status cleared, if interrupted. */
  private static boolean awaitSignal(Object lock, Object holder, LockKind kind, long nanos) {
    // From the release until the lock is held again nothing may throw: our frames will release it.
    StackRoom.require();
    boolean jvmToo = !ObjectHeader.isUnlocked(lock) && Thread.holdsLock(lock);
    Family family = kind.family;
    if (jvmToo) {
      family.everHandedBack = true;
    }
    Partition partition = Partition.of(lock);
    Waiter waiter;
    synchronized (partition) {
      Queues queues = partition.open(lock);
      try {
        waiter = queues.addWaiting();
      } finally {
        partition.closeIfIdle(queues);
      }
    }
    int holds = ALGORITHM.holdCount(holder, family);
    for (int i = 0; i < holds; i++) {
      ALGORITHM.release(holder, family);
    }
    boolean interrupted;
    boolean notified;
    try {
      interrupted = sleep(lock, family, waiter, nanos, jvmToo);
    } finally {
      notified = waiter.woken || !leaveUnnotified(waiter);
      reacquire(lock, holder, kind, holds, jvmToo);
      waiter.finish();
    }
    if (interrupted && notified) {
      Threads.restoreInterrupt();
    }
    return notified || !interrupted;
  }

  /** Returns and clears the interrupt status. */
  private static boolean sleep(
      Object lock, Family family, Waiter waiter, long nanos, boolean jvmToo) {
    long start = System.nanoTime();
    if (!jvmToo && spin(family, waiter, start)) {
      return false;
    }
    // Thread dumps show the blocker, but would blame the wait on a synchronizer's owner.
    Object blocker = lock instanceof AbstractOwnableSynchronizer ? waiter : lock;
    while (!waiter.woken) {
      long left = nanos == 0 ? 0 : nanos - (System.nanoTime() - start);
      if (nanos != 0 && left <= 0) {
        break;
      }
      if (!jvmToo) {
        waiter.parkForSignal(blocker, left);
      }
      if (jvmToo ? JvmWaits.pauseUnlessInterrupted(lock) : Thread.interrupted()) {
        return true;
      }
    }
    return false;
  }

  /**
   * Spins if that has paid for the family lately, and now and then to find out. Races are harmless.
   */
  private static boolean spin(Family family, Waiter waiter, long start) {
    int credit = family.waitSpinCredit;
    if (!Threads.MULTIPROCESSOR || Threads.isVirtual(Thread.currentThread())) {
      return false;
    }
    if (credit < 0) {
      family.waitSpinCredit = credit + 1;
      return false;
    }
    do {
      for (int i = 0; i < PAUSES_PER_CLOCK_READ; i++) {
        if (waiter.woken) {
          if (credit < MAX_SPIN_CREDIT) {
            family.waitSpinCredit = Math.min(credit + 4, MAX_SPIN_CREDIT);
          }
          return true;
        }
        Thread.onSpinWait();
      }
    } while (System.nanoTime() - start < SPIN_NANOS);
    family.waitSpinCredit = credit > 0 ? credit - 1 : -MAX_SPIN_CREDIT;
    return false;
  }

  private static boolean leaveUnnotified(Waiter waiter) {
    Partition partition = Partition.holding(waiter);
    synchronized (partition) {
      partition.leave(waiter);
      return !waiter.woken;
    }
  }

  private static void reacquire(
      Object lock, Object holder, LockKind kind, int holds, boolean jvmToo) {
    Family family = kind.family;
    while (ALGORITHM.holdCount(holder, family) < holds) {
      try {
        reacquireOnce(lock, holder, kind, jvmToo);
      } catch (OutOfMemoryError retry) {
        Thread.yield();
      }
    }
  }

  private static void reacquireOnce(Object lock, Object holder, LockKind kind, boolean jvmToo) {
    Family family = kind.family;
    int path = ALGORITHM.tryAcquire(holder, family);
    if (path == Path.NONE) {
      if (jvmToo) {
        JvmWaits.pause(lock);
        return;
      }
      ALGORITHM.acquireContended(holder, family);
    }
    if (path == Path.NESTED || family.isTakenOver(holder)) {
      return;
    }
    if (jvmToo) {
      Modes.markTakenOver(lock, holder, kind);
    } else {
      ALGORITHM.release(holder, family);
      Modes.takeOverNow(lock, holder, kind);
    }
  }

  @Hidden
  static void signal(Object lock, boolean all) {
    LockKind kind = LockKind.of(lock.getClass());
    boolean ours = Acquisitions.heldHolder(lock, kind) != null;
    if (!ours && !(kind.family.everHandedBack && Thread.holdsLock(lock))) {
      // Throws if the monitor isn't held either.
      JvmWaits.signal(lock, all);
      return;
    }
    boolean satisfied = signalOurs(lock, all) && !all;
    if (!satisfied && (!ours || JvmWaits.hasWaiters(lock, kind.family))) {
      synchronized (lock) {
        // A poller might use up a single notification. A spurious wake-up is legal.
        JvmWaits.signal(lock, all || JvmWaits.hasPollers(lock));
      }
    }
  }

  /** Returns whether any thread was waiting. */
  private static boolean signalOurs(Object lock, boolean all) {
    Partition partition = Partition.of(lock);
    if (partition.isEmpty()) {
      return false;
    }
    synchronized (partition) {
      Queues queues = partition.find(lock);
      if (queues == null) {
        return false;
      }
      boolean woke = false;
      for (Waiter waiter; (all || !woke) && (waiter = queues.waiting.first()) != null; ) {
        // Woken first: if the stack overflows in between, the waiter still leaves.
        waiter.wake();
        queues.waiting.remove(waiter);
        woke = true;
      }
      partition.closeIfIdle(queues);
      return woke;
    }
  }
}
