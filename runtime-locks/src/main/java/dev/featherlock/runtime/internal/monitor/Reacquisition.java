package dev.featherlock.runtime.internal.monitor;

import static dev.featherlock.runtime.internal.monitor.Modes.ALGORITHM;

import dev.featherlock.runtime.internal.events.Path;
import dev.featherlock.runtime.internal.parking.DeferredUnlocks;
import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.storage.LockedClass;
import dev.featherlock.runtime.internal.vm.Carriers;

/**
 * Gets the algorithm's lock back after {@code wait}. The thread's frames can use no other lock, so
 * an object that has been handed back meanwhile is taken over again.
 */
final class Reacquisition {
  private Reacquisition() {}

  /**
   * Returns once the thread holds the lock so many times. If this throws, the thread may hold it
   * any smaller number of times, and can call this again.
   *
   * @param jvmToo whether the thread holds the JVM's monitor, and so must poll
   */
  static void run(Object lock, Object record, LockedClass lockedClass, int holds, boolean jvmToo) {
    Domain domain = lockedClass.domain;
    long start = jvmToo ? System.nanoTime() : 0;
    while (true) {
      DeferredUnlocks.drain();
      int held = ALGORITHM.holdCount(record, domain);
      if (held > 0 && !domain.isTakenOver(record)) {
        takeOverAgain(lock, record, lockedClass, held, jvmToo);
      } else if (held >= holds) {
        return;
      } else if (!acquire(record, domain, held == 0 && !jvmToo) && held == 0) {
        JvmWaits.pause(lock, start, 0);
      }
    }
  }

  private static boolean acquire(Object record, Domain domain, boolean mayBlock) {
    Carriers.pin();
    try {
      if (ALGORITHM.tryAcquire(record, domain) != Path.NONE) {
        return true;
      }
      if (mayBlock) {
        ALGORITHM.acquireBlocking(record, domain);
      }
      return mayBlock;
    } finally {
      Carriers.unpin();
    }
  }

  private static void takeOverAgain(
      Object lock, Object record, LockedClass lockedClass, int held, boolean jvmToo) {
    if (jvmToo) {
      Modes.markTakenOver(lock, record, lockedClass.domain);
      return;
    }
    // The monitor's holder may want the algorithm's lock, in order to hand the object back.
    for (int i = 0; i < held; i++) {
      ALGORITHM.release(record, lockedClass.domain);
    }
    TakeOvers.force(lock, record, lockedClass);
  }
}
