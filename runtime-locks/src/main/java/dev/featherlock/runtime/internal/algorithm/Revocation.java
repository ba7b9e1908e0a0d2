package dev.featherlock.runtime.internal.algorithm;

import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.vm.Handshake;
import dev.featherlock.runtime.internal.vm.Owners;

/**
 * Revokes all the reservations of a domain at once, for {@link AdaptiveLock}.
 *
 * <p>A reservation is good only in the <em>epoch</em> in which it was made, and its owner compares
 * the two at each acquisition. To revoke, a contender ends the epoch, and then makes sure that the
 * owner has passed a {@link Handshake} since. One handshake serves for all of that owner's locks,
 * and for every epoch that had ended before it.
 */
public final class Revocation {
  private static final long LAST_EPOCH = AdaptiveWord.COUNTER | AdaptiveWord.FREE;
  private static final Object ONE_SAFEPOINT_AT_A_TIME = new Object();

  /** Counts the ends of all epochs. It advances under this class's monitor, after the epoch. */
  private static volatile long epochsEnded;

  /** The value of that count when every thread was last stopped. */
  private static volatile long allStoppedAt;

  private Revocation() {}

  /**
   * Makes every reservation of this epoch fail its owner's next check. An epoch that came round
   * again would revive old reservations, so a domain that reaches the last one is withdrawn.
   */
  public static synchronized void endEpoch(Domain domain, long epoch) {
    if (domain.epoch == epoch && epoch != LAST_EPOCH) {
      domain.policy.noteEpochEnded();
      if (epoch + AdaptiveWord.ONE == LAST_EPOCH) {
        // This comes before the last epoch begins, so that nothing is ever reserved in it.
        domain.disableReservingAtAllocation(true);
        domain.withdrawn = true;
      }
      // The order matters: whoever sees the new epoch sees when it began, and whoever reads the new
      // count starts a handshake after the new epoch is visible.
      long now = epochsEnded + 1;
      domain.epochChangedAt = now;
      domain.epoch = epoch + AdaptiveWord.ONE;
      epochsEnded = now;
      domain.updateAllocationEpoch();
    }
  }

  /** Returns once the owner can no longer be acting on an epoch that the caller has seen end. */
  static void awaitOwner(Domain domain, long ownerId) {
    Owners.Owner owner = Owners.find(ownerId);
    long changedAt = domain.epochChangedAt;
    while (owner != null && Math.max(owner.stoppedAt, allStoppedAt) < changedAt) {
      if (!Handshake.STOPS_ALL || Handshake.isAsleep(owner)) {
        stop(domain, owner);
        continue;
      }
      // With many running threads a safepoint takes long, so contenders share one.
      synchronized (ONE_SAFEPOINT_AT_A_TIME) {
        if (Math.max(owner.stoppedAt, allStoppedAt) < changedAt) {
          stop(domain, owner);
        }
      }
    }
  }

  private static void stop(Domain domain, Owners.Owner owner) {
    long before = epochsEnded;
    long start = System.nanoTime();
    boolean stoppedAll = Handshake.stop(owner) == Handshake.Stopped.EVERY_THREAD;
    // A race may set either field back, which only costs another handshake.
    owner.stoppedAt = before;
    if (stoppedAll) {
      allStoppedAt = before;
    }
    domain.policy.noteHandshake(System.nanoTime() - start, stoppedAll);
  }
}
