package dev.featherlock.runtime.internal.algorithm;

import dev.featherlock.runtime.internal.storage.Layout;
import dev.featherlock.runtime.internal.vm.Owners;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;

/**
 * Decides when {@link AdaptiveLock} reserves, and revokes in bulk.
 *
 * <p>A handshake costs what thousands of reserved acquisitions save. So handshakes have a budget, a
 * small share of elapsed time, and the family that overdraws it must show longer streaks before its
 * locks are reserved again. Quiet seconds restore its credit.
 */
final class Reservations {
  /** The streak that earns a reservation when nothing has gone wrong. */
  static final int SHORTEST_STREAK = 1;

  /** Each setback of a lock, or step of its family's reluctance, asks for 8 times the streak. */
  private static final int STEP_BITS = 3;

  private static final int MAX_RELUCTANCE = 6;
  private static final int ELAPSED_PER_SPENT = 25;
  private static final long OVERDRAFT_NANOS = 2_000_000;
  private static final long FORGIVENESS_NANOS = 2_000_000_000L;

  /** What ending an epoch is taken to cost, in the renewals that it forces on other owners. */
  private static final long EPOCH_NANOS = 2_000;

  private final Class<?> window;
  private final String windowMethod;
  private final long epochUnit;
  private final long epochMask;

  /**
   * Counts the ends of all epochs. Advanced under this object's monitor, after the epoch itself.
   */
  private volatile long clock;

  private long overdrawnNanos;
  private long lastChargeNanos = System.nanoTime();

  Reservations(Class<?> window, String windowMethod, long epochUnit, long epochMask) {
    this.window = window;
    this.windowMethod = windowMethod;
    this.epochUnit = epochUnit;
    this.epochMask = epochMask;
  }

  /** Whether a streak is long enough for a lock with so many setbacks of its own. */
  @ForceInline
  boolean isEarned(Layout family, int streak, int setbacks) {
    int reluctance = family.reluctance;
    if (reluctance != 0 && (streak & 0x3ff) == 0x7f) {
      forgive(family);
    }
    return streak >= SHORTEST_STREAK << (STEP_BITS * Math.max(reluctance, setbacks));
  }

  /** Makes every reservation of this epoch fail its owner's next check. */
  synchronized void endEpoch(Layout family, long epoch) {
    if (family.epoch == epoch) {
      charge(family, EPOCH_NANOS);
      // In this order: whoever sees the new epoch sees when it began, and whoever reads the new
      // clock starts a handshake after the new epoch is visible.
      long now = clock + 1;
      family.epochChangedAt = now;
      family.epoch = (epoch + epochUnit) & epochMask;
      clock = now;
    }
  }

  /** Returns once the owner can no longer be acting on an epoch that the caller has seen end. */
  @DontInline
  void awaitOwner(Layout family, long ownerId) {
    Owners.Owner owner = Owners.find(ownerId);
    long changedAt = family.epochChangedAt;
    while (owner != null && owner.seenOutsideAt < changedAt) {
      long before = clock;
      long start = System.nanoTime();
      Owners.awaitOutside(owner, window, windowMethod);
      // A race may set this back, which only costs another handshake.
      owner.seenOutsideAt = before;
      charge(family, System.nanoTime() - start);
    }
  }

  private synchronized void charge(Layout family, long nanos) {
    long now = System.nanoTime();
    long earned = (now - lastChargeNanos) / ELAPSED_PER_SPENT;
    lastChargeNanos = now;
    // One stall of the machine must not look like a habit of the family.
    overdrawnNanos = Math.max(0, overdrawnNanos - earned) + Math.min(nanos, OVERDRAFT_NANOS / 4);
    if (overdrawnNanos > OVERDRAFT_NANOS) {
      overdrawnNanos = OVERDRAFT_NANOS / 2;
      family.reluctance = Math.min(family.reluctance + 1, MAX_RELUCTANCE);
      family.reluctanceChangedNanos = now;
    }
  }

  /** Unsynchronized: a lost update only changes when locks are reserved. */
  @DontInline
  private static void forgive(Layout family) {
    long now = System.nanoTime();
    if (now - family.reluctanceChangedNanos > FORGIVENESS_NANOS) {
      family.reluctanceChangedNanos = now;
      family.reluctance = Math.max(0, family.reluctance - 1);
    }
  }
}
