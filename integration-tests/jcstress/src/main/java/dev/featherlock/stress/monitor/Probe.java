package dev.featherlock.stress.monitor;

import dev.featherlock.runtime.internal.algorithm.Algorithms;
import dev.featherlock.runtime.internal.algorithm.LockAlgorithm;
import dev.featherlock.runtime.internal.config.Settings;
import dev.featherlock.runtime.internal.storage.LockedClass;

/**
 * Looks into the agent's runtime, so that no test passes on the JVM's monitor unnoticed. Without
 * the agent these calls throw.
 */
final class Probe {
  private static final LockAlgorithm ALGORITHM = Algorithms.named(Settings.algorithm());
  private static final int MOST_ACQUISITIONS = 100_000;

  /** After a take-over, this many acquisitions in a row earn a reservation. */
  private static final int STREAK = 3;

  private Probe() {}

  /** Whether the current thread holds the object by the algorithm's lock. */
  static boolean holdsAlgorithms(Object lock) {
    LockedClass lockedClass = LockedClass.of(lock.getClass());
    Object record = lockedClass.findRecord(lock);
    return record != null && ALGORITHM.holdCount(record, lockedClass.domain) > 0;
  }

  /** A domain that is revoked this often would soon get no more reservations. */
  static void endBackOff(Class<?> type) {
    LockedClass.of(type).domain.policy.reset();
  }

  /**
   * Locks an object that nobody else is using until it is taken over, and reserved if the algorithm
   * reserves. Returns whether the algorithm's fast path then serves the current thread.
   */
  static boolean warmUp(Object lock) {
    LockedClass lockedClass = LockedClass.of(lock.getClass());
    // With a lock record and a fresh policy it need not wait for samples, or for room in the table.
    Object record = lockedClass.recordOf(lock);
    long token = LockAlgorithm.MISS;
    int streak = 0;
    for (int i = 0; token == LockAlgorithm.MISS && i < MOST_ACQUISITIONS; i++) {
      endBackOff(lock.getClass());

      synchronized (lock) {
        streak += holdsAlgorithms(lock) ? 1 : 0;
      }
      token = streak < STREAK ? LockAlgorithm.MISS : ALGORITHM.tryEnter(record, lockedClass.domain);
    }
    if (token == LockAlgorithm.MISS) {
      return false;
    }
    if (!ALGORITHM.tryExit(record, lockedClass.domain, token)) {
      ALGORITHM.release(record, lockedClass.domain);
    }
    return true;
  }
}
