package dev.featherlock.runtime.internal.monitor;

import static dev.featherlock.runtime.internal.monitor.Modes.ALGORITHM;
import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.parking.DeferredUnlocks;
import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.storage.LockedClass;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.Heap;
import dev.featherlock.runtime.internal.vm.Interrupts;
import dev.featherlock.runtime.internal.vm.Memory;
import dev.featherlock.runtime.internal.vm.ObjectHeader;
import dev.featherlock.runtime.internal.vm.StackRoom;
import jdk.internal.vm.annotation.Hidden;
import org.jspecify.annotations.Nullable;

/**
 * Uses the JVM's own wait set of an object that is, or might be, taken over. None of this needs
 * heap.
 *
 * <p>The threads in such sets are counted by the object's hash. A count that is too high, because
 * two objects share a slot, only puts a take-over off or costs a needless notification.
 */
final class JvmWaits {
  /** This constant and the next two tell {@link #call} which overload of {@code wait} to use. */
  static final int NO_ARGUMENTS = 0;

  static final int MILLIS = 1;
  static final int MILLIS_AND_NANOS = 2;

  /** A pause lasts this fraction of the time for which the thread has been polling. */
  private static final int POLLED_PER_PAUSE = 8;

  private static final long LONGEST_PAUSE_MILLIS = 1_000;

  /** A thread behind other pollers looks only in case they have all stopped running. */
  private static final long PAUSE_MILLIS_PER_POLLER_AHEAD = 100;

  /** Threads in {@code Object.wait}. A thread adds itself while it holds the object's lock. */
  private static final long[] WAITERS = new long[1 << 13];

  /** The lowest bit of a slot's other count: the threads that are in the set merely to poll. */
  private static final long POLLER = 1L << Integer.SIZE;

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
  static void await(Object lock, int overload, long millis, int nanos) throws InterruptedException {
    StackRoom.require();
    boolean interrupted = false;
    try {
      callCounted(lock, null, LockedClass.UNKNOWN.domain, 0, overload, millis, nanos);
    } catch (InterruptedException interrupt) {
      interrupted = true;
      throw interrupt;
    } finally {
      for (boolean guarded = false; !guarded; ) {
        try {
          enforceGuardAfterWait(lock, interrupted);
          guarded = true;
        } catch (VirtualMachineError again) {
          // The callers' frames go on as if they held the lock, even if this throws, so we try
          // again.
        }
      }
    }
  }

  /**
   * Hands the object back if necessary. A frame that can use only the algorithm's lock may have
   * taken it over during the wait.
   */
  private static void enforceGuardAfterWait(Object lock, boolean interrupted) {
    LockedClass lockedClass = LockedClass.nearest(lock.getClass());
    Object record = lockedClass.findRecord(lock);
    if (record != null && Modes.usesAlgorithm(record, lockedClass.domain)) {
      if (interrupted) {
        // The JVM clears the status only once the waiter has its lock back.
        Interrupts.set();
      }
      HandBacks.fromInside(lock, record, lockedClass.domain);
      boolean unused = interrupted && Thread.interrupted();
    }
  }

  /**
   * Gives up the algorithm's lock, which the thread holds so many times, and waits in the JVM's
   * set. The caller must acquire the lock again, however this ends.
   */
  @Hidden
  static void awaitInstead(
      Object lock, Object record, Domain domain, int holds, int overload, long millis, int nanos)
      throws InterruptedException {
    if (!domain.usesBothWaitSets) {
      domain.usesBothWaitSets = true;
    }
    boolean pinned = true;
    Carriers.pin();
    try {
      // A notifier enters this monitor too, so it cannot come between the release and the wait.
      synchronized (lock) {
        Carriers.unpin();
        pinned = false;
        callCounted(lock, record, domain, holds, overload, millis, nanos);
      }

    } finally {
      if (pinned) {
        Carriers.unpin();
      }
    }
  }

  /**
   * Counts the thread as a waiter, releases its holds and waits. The count comes before the
   * releases, so that the lock's next holder sees it.
   */
  @Hidden
  private static void callCounted(
      Object lock,
      @Nullable Object record,
      Domain domain,
      int holds,
      int overload,
      long millis,
      int nanos)
      throws InterruptedException {
    long slot = slotOf(System.identityHashCode(lock));
    UNSAFE.getAndAddLong(WAITERS, slot, 1);
    try {
      Carriers.pin();
      try {
        for (int i = 0; record != null && i < holds; i++) {
          ALGORITHM.release(record, domain);
        }
      } finally {
        Carriers.unpin();
      }
      call(lock, overload, millis, nanos);
    } finally {
      try {
        UNSAFE.getAndAddLong(WAITERS, slot, -1);
      } catch (VirtualMachineError tooHigh) {
        // To throw would lose the notification, or replace an InterruptedException.
      }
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

  /** Notifies for a thread that holds either lock. */
  static void signalAmongPollers(Object lock, boolean all) {
    synchronized (lock) {
      // A poller might use up a single notification. A spurious wake-up is legal.
      signal(lock, all || pollersOf(lock) > 0);
    }
  }

  /** Wakes the threads in {@link #pause}. It is called after a hand-back, in the JVM's monitor. */
  static void wakePollers(Object lock) {
    if (ObjectHeader.hashOfHeld(lock) != 0 && pollersOf(lock) > 0) {
      lock.notifyAll();
    }
  }

  /**
   * Returns at least the number of threads in {@link #pause}. The caller holds the JVM's monitor.
   */
  private static int pollersOf(Object lock) {
    return (int) (UNSAFE.getLongVolatile(WAITERS, slotOf(System.identityHashCode(lock))) / POLLER);
  }

  /**
   * Whether a thread may be in the JVM's wait set. The caller holds the object's lock, so no waiter
   * is about to join it.
   *
   * @param hash the object's identity hash as {@link ObjectHeader} gives it
   */
  static boolean mayHaveWaiters(int hash, Object lock) {
    int known = hash == ObjectHeader.UNKNOWN ? System.identityHashCode(lock) : hash;
    return hash != 0 && (int) UNSAFE.getLongVolatile(WAITERS, slotOf(known)) != 0;
  }

  /**
   * Lets go of the JVM's monitor for a moment. An interrupt stays pending.
   *
   * @param sinceNanos when the thread began to poll
   * @param ahead how many requests for the same hand-back came before this thread's
   */
  static void pause(Object lock, long sinceNanos, int ahead) {
    long polled = (System.nanoTime() - sinceNanos) / 1_000_000;
    long own = Math.min(1 + polled / POLLED_PER_PAUSE, LONGEST_PAUSE_MILLIS);
    long millis = Math.max(own, ahead * PAUSE_MILLIS_PER_POLLER_AHEAD);
    long slot = slotOf(System.identityHashCode(lock));
    boolean interrupted = Interrupts.isSet();
    UNSAFE.getAndAddLong(WAITERS, slot, POLLER);
    try {
      if (interrupted) {
        Interrupts.hide();
      }
      waitBriefly(lock, millis);
    } catch (InterruptedException interrupt) {
      interrupted = true;
    } catch (OutOfMemoryError noRoomForTheException) {
      // Only a virtual thread's wait allocates anything else.
      interrupted |= !Carriers.isVirtual(Thread.currentThread());
    } finally {
      for (boolean restored = !interrupted; !restored; ) {
        try {
          Interrupts.restore();
          restored = true;
        } catch (VirtualMachineError again) {
          // The application must not lose an interrupt.
        }
      }
      UNSAFE.getAndAddLong(WAITERS, slot, -POLLER);
    }
    DeferredUnlocks.drain();
  }

  /**
   * The JDK allocates a timer for a virtual thread that unmounts in a timed wait, and loses the
   * thread for good if that fails. The application has asked for no timer, so while the heap is
   * full the thread keeps its carrier, as it then would at a JVM monitor. It must not yield
   * instead: it holds the monitor, for which pinned threads may be waiting on every carrier.
   */
  @SuppressWarnings("WaitNotInLoop") // The loop is the caller's.
  private static void waitBriefly(Object lock, long millis) throws InterruptedException {
    if (!Carriers.monitorWouldUnmount() || Heap.hasRoom()) {
      lock.wait(millis);
      return;
    }
    Carriers.pin();
    try {
      lock.wait(1);
    } finally {
      Carriers.unpin();
    }
  }

  private static long slotOf(int hash) {
    return Memory.longAt(hash & (WAITERS.length - 1));
  }
}
