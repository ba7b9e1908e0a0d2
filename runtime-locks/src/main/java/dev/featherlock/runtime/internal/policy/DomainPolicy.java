package dev.featherlock.runtime.internal.policy;

import dev.featherlock.runtime.internal.accounting.Overheads;
import dev.featherlock.runtime.internal.vm.Sampler;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;

/**
 * What has been learnt of one reservation domain, that is, of the locks of one class and its
 * subclasses; and the decisions that follow from it.
 *
 * <p>A domain that exhausts the {@link RevocationBudget} <em>backs off</em> by one step. Its new
 * objects then start on the JVM's monitor, and its locks need longer runs of acquisitions by one
 * thread before they are reserved. The back-off decays, step by step, while nothing more goes
 * wrong.
 *
 * <p>Most fields are not synchronized. A lost update only changes when a lock is reserved.
 */
public final class DomainPolicy {
  /** At this back-off no streak is long enough for a reservation. */
  private static final int MAX_BACK_OFF = 6;

  /** A step of back-off lasts this long, which is a hundred times what a handshake may cost. */
  private static final long DECAY_NANOS = 50_000_000;

  /** The last step lasts longer, since reserving at allocation again has sites recompiled. */
  private static final long LAST_STEP_DECAY_NANOS = 8 * DECAY_NANOS;

  /** What ending an epoch is taken to cost, in the renewals that it forces on other owners. */
  private static final long EPOCH_NANOS = 2_000;

  /** What a lock that changes hands costs beyond the JVM's monitor: one more cache miss. */
  private static final long HAND_OVER_NANOS = 20;

  /** So many sampled reservations can be set against later hand-overs: about a million in all. */
  private static final int MAX_CREDIT = 4096;

  /** So many objects are taken over at first sight, in no less than the following time. */
  private static final int FIRST_SIGHT_QUOTA = 4096;

  /** At that rate their take-overs cost about 1% of the time. */
  private static final long FIRST_SIGHT_NANOS = 25_000_000;

  /** A spin in {@code wait} that ends in time pays for so many that do not. */
  private static final int SPIN_REWARD = 4;

  /** The most spins in vain in a row, and the waits without a spin that then follow. */
  private static final int MAX_SPIN_CREDIT = 16;

  private final RevocationBudget budget;
  private final Listener listener;
  private int backOff;
  private long backOffChangedNanos;

  /** Sampled reservations, less sampled hand-overs. */
  private int credit;

  private int firstSightsLeft = FIRST_SIGHT_QUOTA;
  private long firstSightsSinceNanos;

  /** Positive while spinning in {@code wait} pays; negative counts the waits until the next try. */
  private int spinCredit;

  /** Hears when {@link #allowsReservingAtAllocation} may have changed. */
  public interface Listener {
    void backOffChanged();
  }

  /** How an object that is taken over at first sight has come. */
  public enum Arrival {
    FIRST_OF_DOMAIN,
    ORDINARY,
    /** The quota is used up, so from now on only sampled objects are taken over. */
    TOO_QUICK
  }

  public DomainPolicy(RevocationBudget budget, Listener listener) {
    this.budget = budget;
    this.listener = listener;
  }

  public boolean allowsReservingAtAllocation() {
    return backOff == 0;
  }

  /**
   * Whether a lock should be reserved for the thread that has just acquired it so often in a row.
   *
   * @param revocations the lock's own {@linkplain SharingPolicy#revocations count}
   */
  @ForceInline
  public boolean shouldReserve(int streak, int revocations) {
    int steps = backOff;
    // Reading the clock is slow, so this does it at a streak of 127, and then at every 1,024th.
    if (steps != 0 && (streak & 0x3ff) == 0x7f) {
      decay();
    }
    return SharingPolicy.isLongEnough(streak, Math.max(steps, revocations));
  }

  /**
   * Whether an object is taken over the first time that it is locked, without waiting for a sample.
   * That holds while objects come slowly, so that their sites need not be compiled for both locks.
   */
  @ForceInline
  public boolean takesOverAtFirstSight() {
    return firstSightsLeft > 0;
  }

  /** Counts an object that is taken over at first sight. */
  public Arrival noteFirstSight() {
    int left = firstSightsLeft - 1;
    Arrival arrival = firstSightsSinceNanos == 0 ? Arrival.FIRST_OF_DOMAIN : Arrival.ORDINARY;
    if (arrival == Arrival.FIRST_OF_DOMAIN || left <= 0) {
      long now = budget.clock.nanoTime() | 1;
      if (arrival == Arrival.ORDINARY && now - firstSightsSinceNanos < FIRST_SIGHT_NANOS) {
        arrival = Arrival.TOO_QUICK;
      }
      firstSightsSinceNanos = now;
      left = arrival == Arrival.TOO_QUICK ? 0 : FIRST_SIGHT_QUOTA;
    }
    firstSightsLeft = left;
    return arrival;
  }

  /** Hears of a sampled object that is about to be taken over. The noise is a random number. */
  public void noteSampledTakeOver(int noise) {
    // Reading the clock is slow, so this does it only if the top 4 of the 22 bits of noise are
    // zero.
    if (backOff != 0 && noise >>> 18 == 0) {
      decay();
    }
  }

  /** Only samples are counted, since a count of each would make this object a hot spot. */
  public void noteSampledReservation() {
    if (credit < MAX_CREDIT) {
      credit++;
    }
  }

  /** A lock that nobody waits for has changed hands. That is no loss if reservations pay for it. */
  @DontInline
  public void noteSampledHandOver() {
    if (credit > 0) {
      credit--;
    } else {
      budget.charge(this, Sampler.PERIOD * HAND_OVER_NANOS);
    }
  }

  public void noteEpochEnded() {
    budget.charge(this, EPOCH_NANOS);
  }

  public void noteHandshake(long nanos, boolean stoppedAllThreads) {
    Overheads.HANDSHAKES.addAndGet(nanos);
    budget.charge(this, budget.costOfHandshake(nanos, stoppedAllThreads));
  }

  /** Whether a thread in {@code wait} should spin: if that has paid lately, or to find out. */
  public boolean spinsInWait() {
    int before = spinCredit;
    if (before < 0) {
      spinCredit = before + 1;
    }
    return before >= 0;
  }

  /** Follows such a spin, which either saw its notification or ran out of time. */
  public void noteSpinInWait(boolean notified) {
    int before = spinCredit;
    if (!notified) {
      spinCredit = before > 0 ? before - 1 : -MAX_SPIN_CREDIT;
    } else if (before < MAX_SPIN_CREDIT) {
      // Another thread may have spun in vain meanwhile, which must not stop a pair that spins well.
      spinCredit = Math.min(Math.max(before, 0) + SPIN_REWARD, MAX_SPIN_CREDIT);
    }
  }

  /** Ends any back-off. Stress tests need this in order to keep revoking. */
  public void reset() {
    firstSightsLeft = FIRST_SIGHT_QUOTA;
    if (backOff != 0) {
      backOff = 0;
      listener.backOffChanged();
    }
  }

  void backOff(long decayFromNanos) {
    backOff = Math.min(backOff + 1, MAX_BACK_OFF);
    backOffChangedNanos = decayFromNanos;
    firstSightsLeft = 0;
    listener.backOffChanged();
  }

  @DontInline
  private void decay() {
    long now = budget.clock.nanoTime();
    if (now - backOffChangedNanos > (backOff == 1 ? LAST_STEP_DECAY_NANOS : DECAY_NANOS)) {
      backOffChangedNanos = now;
      backOff = Math.max(0, backOff - 1);
      listener.backOffChanged();
    }
  }
}
