package dev.featherlock.runtime.internal.monitor;

import static dev.featherlock.runtime.internal.monitor.Modes.ALGORITHM;

import dev.featherlock.runtime.internal.metrics.Path;
import dev.featherlock.runtime.internal.parking.Debts;
import dev.featherlock.runtime.internal.parking.Poller;
import dev.featherlock.runtime.internal.storage.Family;
import dev.featherlock.runtime.internal.vm.Carriers;
import org.jspecify.annotations.Nullable;

/**
 * Makes the JVM's monitor the lock of an object that is taken over, which takes both of its locks.
 * {@link Modes} has the invariants. Callers must have made sure of the stack.
 */
final class HandBacks {
  /** A thread inside the JVM's monitor tries this often before it lets go of that. */
  private static final int QUICK_TRIES = 64;

  private HandBacks() {}

  /**
   * For a thread that holds neither lock. It queues for the algorithm's like any other thread, so
   * it waits without polling.
   */
  static void fromOutside(Object lock, Object holder, Family family) {
    boolean unused = attempt(lock, holder, family, begin(holder, family), true);
  }

  /**
   * For a thread that holds the JVM's monitor; it does nothing if the thread holds both locks. Such
   * a thread must poll, so sites come here only if the object was taken over just as they entered.
   */
  static void fromInside(Object lock, Object holder, Family family) {
    if (!Modes.isAlgorithms(holder, family)) {
      return;
    }
    Debts.settle();
    if (ALGORITHM.holdCount(holder, family) > 0) {
      return;
    }
    int putOff = begin(holder, family);
    Poller poller = null;
    long start = 0;
    int ahead = 0;
    for (int tries = 0; Modes.isAlgorithms(holder, family); tries++) {
      Modes.markLeaving(holder, family);
      if (attempt(lock, holder, family, putOff, false)) {
        return;
      }
      if (tries < QUICK_TRIES) {
        Thread.onSpinWait();
        continue;
      }
      if (poller == null) {
        poller = Poller.of(lock);
        start = System.nanoTime();
        ahead = JvmWaits.pollersOf(lock);
      }
      poller.showBlockedBy(ALGORITHM.ownerId(holder, family));
      try {
        JvmWaits.pause(lock, start, ahead);
      } finally {
        poller.showRunning();
      }
    }
  }

  /** Returns the mode to leave the object in. */
  private static int begin(Object holder, Family family) {
    if (!family.everHandedBack || !family.usesBothWaitSets) {
      family.everHandedBack = true;
      family.usesBothWaitSets = true;
    }
    Carriers.pin();
    try {
      ALGORITHM.handedBack(family);
    } finally {
      Carriers.unpin();
    }
    return Modes.putOffAfterHandBack(holder, family);
  }

  /** Returns false if the algorithm's lock is held and this may not block. */
  private static boolean attempt(
      Object lock, Object holder, Family family, int putOff, boolean mayBlock) {
    Carriers.pin();
    try {
      if (ALGORITHM.tryAcquire(holder, family) == Path.NONE) {
        if (!mayBlock) {
          return false;
        }
        Contention.acquire(holder, family);
      }
      try {
        // If another thread has handed it back, the monitor may be in use for long.
        if (Modes.isAlgorithms(holder, family)) {
          synchronized (lock) {
            Modes.markHandedBack(lock, holder, family, putOff);
          }
        }
        ALGORITHM.release(holder, family);
      } catch (VirtualMachineError overflow) {
        synchronized (Debts.NEXT) {
          try {
            throw overflow;
          } finally {
            @Nullable Object[] debt = Debts.NEXT[0];
            debt[Debts.LOCK] = holder;
            Debts.NEXT[0] = (Object[]) debt[Debts.LINK];
          }
        }
      }
      return true;
    } finally {
      Carriers.unpin();
    }
  }
}
