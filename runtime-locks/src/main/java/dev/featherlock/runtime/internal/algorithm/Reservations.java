package dev.featherlock.runtime.internal.algorithm;

import dev.featherlock.runtime.internal.metrics.Overheads;
import dev.featherlock.runtime.internal.storage.Family;
import dev.featherlock.runtime.internal.vm.Dice;
import dev.featherlock.runtime.internal.vm.Handshake;
import dev.featherlock.runtime.internal.vm.Owners;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;

/**
 * Decides when {@link AdaptiveLock} reserves, and revokes in bulk.
 *
 * <p>A handshake costs what thousands of reserved acquisitions save. So reservations that go wrong
 * have a budget, a small share of elapsed time, and the family that overdraws it grows
 * <em>reluctant</em>: its new objects start on the JVM's monitor, and its locks must show longer
 * streaks before they are reserved again. Quiet seconds take the reluctance away, step by step.
 */
final class Reservations {
  /** Each setback of a lock, or step of its family's reluctance, asks for 8 times the streak. */
  private static final int STEP_BITS = 3;

  private static final int MAX_RELUCTANCE = 6;
  private static final int ELAPSED_PER_SPENT = 25;
  private static final long OVERDRAFT_NANOS = 2_000_000;

  /**
   * A step of reluctance lasts this long, and four times as long after each relapse. The last one
   * lasts longer still, since new births wake the family's sites, which costs compilations.
   */
  private static final long FORGIVENESS_NANOS = 50_000_000;

  private static final int LAST_STEP_DOUBLINGS = 3;
  private static final int MAX_DOUBLINGS = 7;

  /** What ending an epoch is taken to cost, in the renewals that it forces on other owners. */
  private static final long EPOCH_NANOS = 2_000;

  /** What one hand-over costs, and what giving one back to the JVM does. */
  private static final long HAND_OVER_NANOS = 20;

  private static final long HAND_BACK_NANOS = 2_000;
  private static final int MAX_CREDIT = 4096;

  /** One stall of the machine must not look like a habit, so a charge is at most this. */
  private static final long MAX_CHARGE_NANOS = OVERDRAFT_NANOS / 4;

  /** About a time slice: shorter pauses come of any busy moment, as while the JIT warms up. */
  private static final long LONG_PAUSE_NANOS = 4_000_000;

  private final long epochUnit;
  private final long lastEpoch;

  /**
   * Counts the ends of all epochs. Advanced under this object's monitor, after the epoch itself.
   */
  private volatile long clock;

  /** The clock when every thread last passed a barrier. */
  private volatile long allStoppedAt;

  /** What the last handshake took, if handshakes stop every thread. */
  private volatile long lastPauseNanos;

  private final Object oneAtATime = new Object();
  private long overdrawnNanos;
  private long lastChargeNanos = System.nanoTime();

  Reservations(long epochUnit, long lastEpoch) {

    this.epochUnit = epochUnit;
    this.lastEpoch = lastEpoch;
  }

  /** Whether {@link #isEarned} need be asked about a streak. That includes one that overflows. */
  @ForceInline
  static boolean isMilestone(int streak) {
    return streak < 1 << STEP_BITS || ((streak + 1) & 0x3e) == 0;
  }

  /** Whether a streak is long enough for a lock with so many setbacks of its own. */
  @ForceInline
  boolean isEarned(Family family, int streak, int setbacks) {
    int reluctance = family.reluctance;
    if (reluctance != 0 && (streak & 0x3ff) == 0x7f) {
      forgive(family);
    }
    return streak + 1 >= 1 << (STEP_BITS * Math.max(reluctance, setbacks));
  }

  /** Each step of a family's reluctance lets a quarter as many of its sampled objects in. */
  static boolean welcomes(Family family) {
    int reluctance = family.reluctance;
    int noise = Dice.noise();
    // Reading the clock at every sample would show.
    if (reluctance != 0 && noise >>> 18 == 0) {
      forgive(family);
    }
    return (noise & ((1 << (2 * reluctance)) - 1)) == 0;
  }

  /**
   * Makes every reservation of this epoch fail its owner's next check. An epoch that came round
   * again would revive old reservations, so a family that reaches the last one goes back to the
   * JVM.
   */
  synchronized void endEpoch(Family family, long epoch) {
    if (family.epoch == epoch && epoch != lastEpoch) {
      charge(family, EPOCH_NANOS);
      if (epoch + epochUnit == lastEpoch) {
        // Before the epoch begins, so that nothing is ever reserved in it.
        family.closeBirths(true);
        family.withdrawn = true;
      }
      // In this order: whoever sees the new epoch sees when it began, and whoever reads the new
      // clock starts a handshake after the new epoch is visible.
      long now = clock + 1;
      family.epochChangedAt = now;
      family.epoch = epoch + epochUnit;
      clock = now;
      family.updateBirths();
    }
  }

  /** Returns once the owner can no longer be acting on an epoch that the caller has seen end. */
  void awaitOwner(Family family, long ownerId) {
    Owners.Owner owner = Owners.find(ownerId);
    long changedAt = family.epochChangedAt;
    while (owner != null && Math.max(owner.stoppedAt, allStoppedAt) < changedAt) {
      if (!Handshake.STOPS_ALL || Handshake.isAsleep(owner)) {
        shakeHands(family, owner);
        continue;
      }
      // With many running threads a safepoint takes long, so one must do for all owners and rivals.
      synchronized (oneAtATime) {
        if (Math.max(owner.stoppedAt, allStoppedAt) < changedAt) {
          shakeHands(family, owner);
        }
      }
    }
  }

  private void shakeHands(Family family, Owners.Owner owner) {
    long before = clock;
    long start = System.nanoTime();
    Handshake.Stopped stopped = Handshake.stop(owner);
    // A race may set either back, which only costs another handshake.
    owner.stoppedAt = before;
    if (stopped == Handshake.Stopped.EVERY_THREAD) {
      allStoppedAt = before;
    }
    chargeHandshake(family, System.nanoTime() - start, stopped == Handshake.Stopped.EVERY_THREAD);
  }

  /** Two long pauses of every thread in a row are a habit, and are charged in full. */
  private void chargeHandshake(Family family, long nanos, boolean stoppedAll) {
    Overheads.HANDSHAKES.addAndGet(nanos);
    long most = MAX_CHARGE_NANOS;
    if (stoppedAll) {
      most = lastPauseNanos > LONG_PAUSE_NANOS ? lastPauseNanos : most;
      lastPauseNanos = nanos;
    }
    charge(family, Math.min(nanos, most));
  }

  /** Sampled, as is {@link #noteHandOver}: a count of each would make the family a hot spot. */
  @ForceInline
  void noteEarned(Family family) {
    if (Dice.roll() && family.reservationCredit < MAX_CREDIT) {
      family.reservationCredit++;
    }
  }

  /**
   * Hears that a lock which nobody waits for changes hands, and returns the strikes that this
   * deserves. They grow with the reluctance, or each of a great many locks would lose for long.
   */
  @ForceInline
  int noteHandOver(Family family) {
    if (Dice.roll()) {
      chargeHandOver(family);
    }
    return 1 << (2 * family.reluctance);
  }

  /** It is no loss if the new holder earns a reservation in its turn. */
  @DontInline
  private void chargeHandOver(Family family) {
    if (family.reservationCredit > 0) {
      family.reservationCredit--;
    } else {
      charge(family, Dice.PERIOD * HAND_OVER_NANOS);
    }
  }

  void noteHandBack(Family family) {
    if (Dice.roll()) {
      charge(family, Math.min(Dice.PERIOD * HAND_BACK_NANOS, MAX_CHARGE_NANOS));
    }
  }

  private synchronized void charge(Family family, long nanos) {
    long now = System.nanoTime();
    long earned = (now - lastChargeNanos) / ELAPSED_PER_SPENT;
    lastChargeNanos = now;
    overdrawnNanos = Math.max(0, overdrawnNanos - earned) + nanos;
    if (overdrawnNanos > OVERDRAFT_NANOS) {
      // Forgiveness begins once a long pause has been earned back.
      long owing = Math.max(0, nanos - MAX_CHARGE_NANOS) * ELAPSED_PER_SPENT;
      overdrawnNanos = OVERDRAFT_NANOS / 2;
      if (family.wasForgiven) {
        family.wasForgiven = false;
        family.relapses = Math.min(family.relapses + 1, MAX_DOUBLINGS);
      }
      family.reluctance = Math.min(family.reluctance + 1, MAX_RELUCTANCE);
      family.reluctanceChangedNanos = now + owing;
      family.eagerness = 0;
      family.updateBirths();
    }
  }

  /** Unsynchronized: a lost update only changes when locks are reserved. */
  @DontInline
  private static void forgive(Family family) {
    long now = System.nanoTime();
    int doublings = 2 * family.relapses + (family.reluctance == 1 ? LAST_STEP_DOUBLINGS : 0);
    if (now - family.reluctanceChangedNanos
        > FORGIVENESS_NANOS << Math.min(doublings, MAX_DOUBLINGS)) {
      family.wasForgiven = true;
      family.reluctanceChangedNanos = now;
      family.reluctance = Math.max(0, family.reluctance - 1);
      family.updateBirths();
    }
  }
}
