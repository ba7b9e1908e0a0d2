package dev.featherlock.runtime.internal.monitor;

import dev.featherlock.runtime.internal.parking.Debts;
import dev.featherlock.runtime.internal.parking.Partition;
import dev.featherlock.runtime.internal.parking.Queues;
import dev.featherlock.runtime.internal.storage.Family;
import dev.featherlock.runtime.internal.storage.LockKind;
import dev.featherlock.runtime.internal.vm.StackRoom;
import dev.featherlock.runtime.internal.vm.Threads;
import jdk.internal.vm.annotation.Hidden;

/**
 * Keeps track of threads in the JVM's own wait set of an object that might be taken over. Such a
 * thread wakes up in a frame that relies on the JVM's monitor, so the object is left alone
 * meanwhile.
 */
final class JvmWaits {
  /** For the timeout of {@link #call}: the application called {@code wait()}. */
  static final int NO_ARGUMENTS = 0;

  static final int MILLIS = 1;
  static final int MILLIS_AND_NANOS = 2;

  private JvmWaits() {}

  /** Calls the overload that the application called, so that stack traces stay the same. */
  @Hidden
  @SuppressWarnings("WaitNotInLoop") // The loop is the application's.
  static void call(Object lock, int overload, long millis, int nanos) throws InterruptedException {
    if (overload == NO_ARGUMENTS) {
      lock.wait();
    } else if (overload == MILLIS) {
      lock.wait(millis);
    } else {
      lock.wait(millis, nanos);
    }
  }

  /** {@code Object.wait} for a thread that holds the JVM's monitor and not the algorithm's lock. */
  @Hidden
  static void await(Object lock, LockKind kind, int overload, long millis, int nanos)
      throws InterruptedException {
    StackRoom.require();
    count(lock, 1, 0);
    kind.family.jvmWaiters.incrementAndGet();
    try {
      call(lock, overload, millis, nanos);
    } finally {
      // One of the algorithm's own waiters may have had to take the object over meanwhile.
      Object holder = kind.findHolder(lock);
      if (holder != null) {
        Modes.handBack(lock, holder, kind.family);
      }
      kind.family.jvmWaiters.decrementAndGet();
      count(lock, -1, 0);
    }
  }

  @Hidden
  static void signal(Object lock, boolean all) {
    if (all) {
      lock.notifyAll();
    } else {
      lock.notify();
    }
  }

  /** Asked with the JVM's monitor held, so no poller is on its way in. */
  static boolean hasPollers(Object lock) {
    Partition partition = Partition.of(lock);
    synchronized (partition) {
      Queues queues = partition.find(lock);
      return queues != null && queues.pollers > 0;
    }
  }

  /** Asked with the object's lock held, so no waiter is on its way in. */
  static boolean hasWaiters(Object lock, Family family) {
    if (family.jvmWaiters.get() == 0) {
      return false;
    }
    Partition partition = Partition.of(lock);
    synchronized (partition) {
      Queues queues = partition.find(lock);
      return queues != null && queues.jvmWaiters > 0;
    }
  }

  /** Lets go of the JVM's monitor for a moment. An interrupt stays pending. */
  static void pause(Object lock) {
    boolean interrupted = Thread.interrupted();
    if (pauseUnlessInterrupted(lock) || interrupted) {
      Threads.restoreInterrupt();
    }
  }

  /** Lets go of the JVM's monitor for a moment. Returns and clears the interrupt status. */
  @SuppressWarnings("WaitNotInLoop") // The loop is the caller's.
  static boolean pauseUnlessInterrupted(Object lock) {
    count(lock, 0, 1);
    try {
      lock.wait(1);
      Debts.settle();
      return false;
    } catch (InterruptedException interrupt) {
      return true;
    } finally {
      count(lock, 0, -1);
    }
  }

  private static void count(Object lock, int waiters, int pollers) {
    Partition partition = Partition.of(lock);
    synchronized (partition) {
      Queues queues = partition.open(lock);
      queues.jvmWaiters += waiters;
      queues.pollers += pollers;
      partition.closeIfIdle(queues);
    }
  }
}
