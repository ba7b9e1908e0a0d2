package dev.featherlock.stress.monitor;

import dev.featherlock.runtime.internal.algorithm.Algorithms;
import dev.featherlock.runtime.internal.algorithm.LockAlgorithm;
import dev.featherlock.runtime.internal.config.Settings;
import dev.featherlock.runtime.internal.storage.Family;
import dev.featherlock.runtime.internal.storage.LockKind;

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
    LockKind kind = LockKind.of(lock.getClass());
    Object holder = kind.findHolder(lock);
    return holder != null && ALGORITHM.holdCount(holder, kind.family) > 0;
  }

  /** A family that is revoked this often would soon get no more reservations. */
  static void forgive(Class<?> type) {
    Family family = LockKind.of(type).family;
    if (family.reluctance != 0) {
      family.reluctance = 0;
      family.updateBirths();
    }
  }

  /**
   * Locks an object that nobody else is using until it is taken over, and reserved if the algorithm
   * reserves. Returns whether the algorithm's fast path then serves the current thread.
   */
  static boolean warmUp(Object lock) {
    LockKind kind = LockKind.of(lock.getClass());
    // With a holder and an eager family it need not wait for samples, or for room in the table.
    Object holder = kind.holder(lock);
    long token = LockAlgorithm.MISS;
    int streak = 0;
    for (int i = 0; token == LockAlgorithm.MISS && i < MOST_ACQUISITIONS; i++) {
      forgive(lock.getClass());
      kind.family.eagerness = Family.EAGERNESS;
      synchronized (lock) {
        streak += holdsAlgorithms(lock) ? 1 : 0;
      }
      token = streak < STREAK ? LockAlgorithm.MISS : ALGORITHM.tryEnter(holder, kind.family);
    }
    if (token == LockAlgorithm.MISS) {
      return false;
    }
    if (!ALGORITHM.tryExit(holder, kind.family, token)) {
      ALGORITHM.release(holder, kind.family);
    }
    return true;
  }
}
