package dev.featherlock.runtime.internal.monitor;

import static dev.featherlock.runtime.internal.events.Events.LISTENER;
import static dev.featherlock.runtime.internal.events.Events.MEASURING;
import static dev.featherlock.runtime.internal.monitor.Modes.ALGORITHM;

import dev.featherlock.runtime.internal.parking.Partition;
import dev.featherlock.runtime.internal.parking.Queues;
import dev.featherlock.runtime.internal.parking.Waiter;
import dev.featherlock.runtime.internal.policy.WaitingPolicy;
import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.storage.LockedClass;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.Heap;
import dev.featherlock.runtime.internal.vm.Interrupts;
import dev.featherlock.runtime.internal.vm.ObjectHeader;
import dev.featherlock.runtime.internal.vm.StackRoom;
import dev.featherlock.runtime.internal.vm.Threads;
import java.util.concurrent.locks.AbstractOwnableSynchronizer;
import jdk.internal.vm.annotation.Hidden;
import org.jspecify.annotations.Nullable;

/** {@code wait}, {@code notify} and {@code notifyAll}, for every algorithm. */
final class WaitSets {
  /*
   * A thread that holds the algorithm's lock waits in our set, where it can spin first. Every other
   * thread waits in the JVM's (see JvmWaits), and so does one that ours cannot serve: a virtual
   * thread, which only the JVM can time and wake without allocating; a thread that also holds the
   * JVM's monitor; and one that has no heap for a waiter. A notification then looks at both sets,
   * ours first. Nobody joins ours while the JVM's has a waiter, so that none is passed over for
   * ever.
   *
   * A waiter joins before it releases, and a notifier holds the lock, so no notification is lost.
   * Leaving the set under the partition's monitor decides a race between a notification and a
   * timeout or interrupt. If the notification won, wait returns normally and the interrupt stays
   * pending (JLS 17.2.4).
   */

  private static final int MAX_NANOS = 999_999;
  private static final long MAX_MILLIS = Long.MAX_VALUE / 2_000_000;

  private static final int PAUSES_PER_CLOCK_READ = 16;

  /**
   * A substitute for the lock, on which an interrupted thread calls {@code wait} to have the JVM
   * throw. No thread stays in its monitor, or in its wait set.
   */
  private static final Object STAND_IN = new Object();

  private WaitSets() {}

  @Hidden
  static void await(Object lock, int overload, long millis, int nanos) throws InterruptedException {
    LockedClass lockedClass = LockedClass.nearest(lock.getClass());
    Object record = Modes.heldRecord(lock, lockedClass);
    if (millis < 0
        || nanos < 0
        || nanos > MAX_NANOS
        || (record == null && !Thread.holdsLock(lock))) {
      // Throws what the JVM would.
      JvmWaits.call(lock, overload, millis, nanos);
      return;
    }
    long start = MEASURING ? System.nanoTime() : 0;
    long state = MEASURING ? LISTENER.waiting(lock, record, lockedClass.domain) : 0;
    try {
      if (record == null && lockedClass.isLeftToJvm()) {
        JvmWaits.call(lock, overload, millis, nanos);
      } else if (record == null) {
        JvmWaits.await(lock, overload, millis, nanos);
      } else if (Interrupts.isSet()
          || !awaitSignal(lock, record, lockedClass, overload, millis, nanos)) {
        throwInterrupted(overload, millis, nanos);
      }
    } finally {
      try {
        if (MEASURING) {
          LISTENER.waited(lock, record, lockedClass.domain, state, System.nanoTime() - start);
        }
      } catch (VirtualMachineError uncounted) {
        // To throw would lose the notification, or replace an InterruptedException.
      }
    }
  }

  /** Like the JVM, rounds up to whole milliseconds. */
  private static long toNanos(long millis, int nanos) {
    return (Math.min(millis, MAX_MILLIS) + (nanos > 0 ? 1 : 0)) * 1_000_000;
  }

  /**
   * Has the JVM clear the status and throw the exception, so that its stack trace begins in {@code
   * Object.wait}.
   */
  @Hidden
  private static void throwInterrupted(int overload, long millis, int nanos)
      throws InterruptedException {
    Carriers.pin();
    try {
      synchronized (STAND_IN) {
        JvmWaits.call(STAND_IN, overload, millis, nanos);
      }
    } finally {
      try {
        Carriers.unpin();
      } catch (VirtualMachineError stillPinned) {
        // This must not replace the InterruptedException.
      }
    }
  }

  /** Waits with the lock released. Returns false, with the status still set, if interrupted. */
  @Hidden
  private static boolean awaitSignal(
      Object lock, Object record, LockedClass lockedClass, int overload, long millis, int nanos) {
    StackRoom.require();
    Domain domain = lockedClass.domain;
    boolean jvmToo = !ObjectHeader.isUnlocked(lock) && Thread.holdsLock(lock);
    int holds = ALGORITHM.holdCount(record, domain);
    boolean inJvmSet =
        jvmToo
            || Carriers.isVirtual(Thread.currentThread())
            || (domain.usesBothWaitSets && JvmWaits.mayHaveWaiters(ObjectHeader.UNKNOWN, lock));
    Waiter waiter = inJvmSet ? null : tryJoin(lock);
    boolean interrupted = false;
    try {
      if (waiter == null) {
        JvmWaits.awaitInstead(lock, record, domain, holds, overload, millis, nanos);
      } else {
        for (int i = 0; i < holds; i++) {
          ALGORITHM.release(record, domain);
        }
        interrupted = sleep(lock, domain, waiter, toNanos(millis, nanos));
      }
    } catch (InterruptedException early) {
      // The JVM has cleared the status, which must stay set until the thread has its lock back.
      interrupted = true;
    } catch (StackOverflowError spurious) {
      // A spurious wake-up is legal, while to throw could lose a notification.
    } finally {
      for (boolean held = false; !held; ) {
        try {
          if (waiter != null) {
            leave(waiter);
          } else if (interrupted) {
            Interrupts.set();
          }
          Reacquisition.run(lock, record, lockedClass, holds, jvmToo);
          held = true;
        } catch (VirtualMachineError again) {
          // The callers' frames will release the lock, so we must hold it however this ends.
        }
      }
    }
    return !interrupted || (waiter != null && waiter.woken);
  }

  private static @Nullable Waiter tryJoin(Object lock) {
    Partition partition = Partition.of(lock);
    try {
      if (!Heap.wasFullLately()) {
        synchronized (partition) {
          return partition.addWaiting(lock);
        }
      }
    } catch (OutOfMemoryError full) {
      Heap.noteFull();
    }
    return null;
  }

  /** Returns whether an interrupt has ended the sleep. The status stays set. */
  private static boolean sleep(Object lock, Domain domain, Waiter waiter, long nanos) {
    long start = System.nanoTime();
    if (spin(domain, waiter, start)) {
      return false;
    }
    // Thread dumps show the blocker, but would attribute the wait to the owner of a lock that is a
    // synchronizer.
    Object blocker = lock instanceof AbstractOwnableSynchronizer ? waiter : lock;
    while (!waiter.woken) {
      long left = nanos == 0 ? 0 : nanos - (System.nanoTime() - start);
      if (nanos != 0 && left <= 0) {
        break;
      }
      waiter.parkForSignal(blocker, left);
      if (Interrupts.isSet()) {
        return true;
      }
    }
    return false;
  }

  /** Returns whether the waiter was notified while it spun. */
  private static boolean spin(Domain domain, Waiter waiter, long start) {
    if (!Threads.MULTIPROCESSOR || !domain.policy.spinsInWait()) {
      return false;
    }
    do {
      for (int i = 0; i < PAUSES_PER_CLOCK_READ; i++) {
        if (waiter.woken) {
          domain.policy.noteSpinInWait(true);
          return true;
        }
        Thread.onSpinWait();
      }
    } while (System.nanoTime() - start < WaitingPolicy.WAIT_SPIN_NANOS);
    domain.policy.noteSpinInWait(false);
    return false;
  }

  /** From here on no notification can choose the waiter. This can be called again. */
  private static void leave(Waiter waiter) {
    if (waiter.woken) {
      // Its notifier takes it out of the set, unless the notifier's stack overflows.
      waiter.gone = true;
    } else {
      Partition partition = Partition.holding(waiter);
      synchronized (partition) {
        partition.leave(waiter);
      }
    }
    waiter.endWait();
  }

  @Hidden
  static void signal(Object lock, boolean all) {
    LockedClass lockedClass = LockedClass.nearest(lock.getClass());
    boolean ours = Modes.heldRecord(lock, lockedClass) != null;
    boolean usesBoth = lockedClass.domain.usesBothWaitSets;
    if (!ours && !(usesBoth && Thread.holdsLock(lock))) {
      // Throws if the monitor isn't held either.
      JvmWaits.signal(lock, all);
      return;
    }
    Carriers.pin();
    try {
      boolean satisfied = signalOurs(lock, all) && !all;
      if (!satisfied
          && usesBoth
          && (!ours || JvmWaits.mayHaveWaiters(ObjectHeader.UNKNOWN, lock))) {
        JvmWaits.signalAmongPollers(lock, all);
      }
    } finally {
      Carriers.unpin();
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
        // If this overflows the stack the waiter stays first, and the next notification repeats it.
        waiter.wake();
        waiter.gone = true;
        woke = true;
      }
      partition.closeIfIdle(queues);
      return woke;
    }
  }
}
