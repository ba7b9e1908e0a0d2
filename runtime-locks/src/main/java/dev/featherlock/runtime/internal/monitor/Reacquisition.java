package dev.featherlock.runtime.internal.monitor;

import static dev.featherlock.runtime.internal.monitor.Modes.ALGORITHM;

import dev.featherlock.runtime.internal.metrics.Path;
import dev.featherlock.runtime.internal.parking.Debts;
import dev.featherlock.runtime.internal.storage.Family;
import dev.featherlock.runtime.internal.storage.LockKind;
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
  static void run(Object lock, Object holder, LockKind kind, int holds, boolean jvmToo) {
    Family family = kind.family;
    long start = jvmToo ? System.nanoTime() : 0;
    while (true) {
      Debts.settle();
      int held = ALGORITHM.holdCount(holder, family);
      if (held > 0 && !family.isTakenOver(holder)) {
        takeOverAgain(lock, holder, kind, held, jvmToo);
      } else if (held >= holds) {
        return;
      } else if (!acquire(holder, family, held == 0 && !jvmToo) && held == 0) {
        JvmWaits.pause(lock, start, 0);
      }
    }
  }

  private static boolean acquire(Object holder, Family family, boolean mayBlock) {
    Carriers.pin();
    try {
      if (ALGORITHM.tryAcquire(holder, family) != Path.NONE) {
        return true;
      }
      if (mayBlock) {
        Contention.acquire(holder, family);
      }
      return mayBlock;
    } finally {
      Carriers.unpin();
    }
  }

  private static void takeOverAgain(
      Object lock, Object holder, LockKind kind, int held, boolean jvmToo) {
    if (jvmToo) {
      Modes.markTakenOver(lock, holder, kind);
      return;
    }
    // The monitor's holder may want the algorithm's lock, in order to hand the object back.
    for (int i = 0; i < held; i++) {
      ALGORITHM.release(holder, kind.family);
    }
    Modes.takeOverNow(lock, holder, kind);
  }
}
