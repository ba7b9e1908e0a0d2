package dev.featherlock.runtime.internal.monitor;

import static dev.featherlock.runtime.internal.events.Events.LISTENER;
import static dev.featherlock.runtime.internal.events.Events.MEASURING;
import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.algorithm.AdaptiveLock;
import dev.featherlock.runtime.internal.algorithm.Algorithms;
import dev.featherlock.runtime.internal.algorithm.LockAlgorithm;
import dev.featherlock.runtime.internal.algorithm.Revocation;
import dev.featherlock.runtime.internal.config.Settings;
import dev.featherlock.runtime.internal.parking.DeferredUnlocks;
import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.storage.LockedClass;
import dev.featherlock.runtime.internal.storage.TableRecord;
import dev.featherlock.runtime.internal.vm.Carriers;
import jdk.internal.vm.annotation.ForceInline;
import org.jspecify.annotations.Nullable;

/**
 * The <em>mode</em> of an object says which lock it has at this moment: the JVM's monitor or the
 * algorithm's lock, and never both. {@link TakeOvers} and {@link HandBacks} change it.
 */
final class Modes {
  /*
   *   mode          the lock is     meaning
   *   no record     JVM's monitor   it has never been taken over
   *   negative      JVM's monitor   it is not taken over until samples have counted this up to 0
   *   0             JVM's monitor   it is taken over when the policy wants it
   *   TAKEN_OVER    the algorithm   also what a constructor stores along with a reservation
   *   greater       the algorithm   threads poll to hand it back, so only its holder or its owner
   *                                 may enter; the excess over TAKEN_OVER counts their requests
   *
   * Invariants:
   *  1. A thread checks the mode after it has acquired either lock, and releases that lock if it
   *     was the wrong one. A JVM monitor nested inside the algorithm's lock needs no check. Nor
   *     does a reservation, because a failed check erases it, as does any hand-back.
   *  2. A take-over holds the JVM's monitor, outermost. A hand-back holds both locks. So the mode
   *     never changes under a thread that has passed its check, and each lock's happens-before
   *     edges carry over to the other.
   *  3. Nobody blocks on the algorithm's lock while holding the JVM's monitor, as the algorithm's
   *     holder may want that monitor. Such a thread polls, and releases the monitor in between.
   *  4. Where monitors pin, a virtual thread never runs application code under the algorithm's
   *     lock. It hands the object back, so that it is scheduled just as it is without the agent.
   *
   * The ordered stores of the mode pair with the acquiring loads in Domain.isTakenOver and
   * usesAlgorithm, where holders of the algorithm's lock check it. For holders of the JVM's
   * monitor, that monitor orders it.
   *
   * A constructor needs neither lock. Its stores come before any code can see the object, and a
   * fence keeps them ahead of whatever publishes it. An object that no constructor made has mode 0.
   *
   * The model is src/spin/modes.pml.
   */

  static final LockAlgorithm ALGORITHM =
      Algorithms.named(
          Settings.algorithm().equals(Settings.OBSERVE) ? Settings.ADAPTIVE : Settings.algorithm());

  /** The algorithm if it is the adaptive lock, which alone reserves at allocation; or else null. */
  static final @Nullable AdaptiveLock ADAPTIVE =
      ALGORITHM instanceof AdaptiveLock adaptive ? adaptive : null;

  /** The place of a thread that has not yet asked for a hand-back. */
  static final int NO_PLACE = Integer.MAX_VALUE;

  private static final int TAKEN_OVER = Domain.TAKEN_OVER;
  private static final int MAX_REQUESTS = 1 << 20;

  private Modes() {}

  /**
   * Whether the object's lock is the algorithm's. Unlike {@link Domain#isTakenOver}, this is still
   * true while threads poll to hand it back.
   */
  @ForceInline
  static boolean usesAlgorithm(Object record, Domain domain) {
    return UNSAFE.getIntAcquire(record, domain.mode) >= TAKEN_OVER;
  }

  /** Returns the object's lock record if the current thread holds the algorithm's lock, or null. */
  static @Nullable Object heldRecord(Object lock, LockedClass lockedClass) {
    Object record = lockedClass.findRecord(lock);
    if (record == null) {
      return null;
    }
    DeferredUnlocks.drain();
    return ALGORITHM.holdCount(record, lockedClass.domain) > 0 ? record : null;
  }

  /** Called with the JVM's monitor held, and not inside an outer frame that relies on it. */
  static void markTakenOver(Object lock, Object record, Domain domain) {
    if (!usesAlgorithm(record, domain)) {
      Carriers.pin();
      try {
        LISTENER.modeChanged(lock, record, domain, false);
        // This comes before the mode, since either step can overflow the stack, and the count may
        // be too high but never too low.
        if (record instanceof TableRecord inTable) {
          TakenOverHashes.add(inTable);
        }
      } finally {
        Carriers.unpin();
      }
    }
    UNSAFE.putIntRelease(record, domain.mode, TAKEN_OVER);
  }

  /**
   * Asks for a hand-back, unless the caller's earlier request still counts. It is called with the
   * JVM's monitor held, for an object that uses the algorithm. Each take-over starts the count
   * again, so of the threads that are waiting for a hand-back, one always has place zero.
   *
   * @param place what the last call returned, or {@link #NO_PLACE}
   * @return how many requests have come before the caller's
   */
  static int requestHandBack(Object record, Domain domain, int place) {
    int requests = Math.min(domain.modeOf(record) - TAKEN_OVER, MAX_REQUESTS);
    if (requests > place) {
      return place;
    }
    UNSAFE.putIntVolatile(record, domain.mode, TAKEN_OVER + requests + 1);
    return requests;
  }

  /** Whether a thread that does not hold the algorithm's lock should hand the object back. */
  static boolean isDueForHandBack(Object record, Domain domain) {
    int mode = UNSAFE.getIntVolatile(record, domain.mode);
    return mode > TAKEN_OVER || (mode == TAKEN_OVER && (Domain.allWithdrawn || domain.withdrawn));
  }

  /**
   * Called with both locks held, for an object that uses the algorithm.
   *
   * @param delay how many steps of sampling must pass before it is taken over again
   */
  static void markHandedBack(Object lock, Object record, Domain domain, int delay) {
    UNSAFE.putIntVolatile(record, domain.mode, -delay);
    JvmWaits.wakePollers(lock);
    if (record instanceof TableRecord inTable) {
      TakenOverHashes.remove(inTable);
    }
    LISTENER.modeChanged(lock, record, domain, true);
  }

  /** Withdraws every domain, including those to come. This needs no heap. */
  static void withdrawAll() {
    Domain.allWithdrawn = true;
    DeferredUnlocks.closeFastPaths();
    for (Object each : LockedClass.all()) {
      if (each instanceof LockedClass lockedClass) {
        withdraw(lockedClass.domain);
      }
    }
  }

  /**
   * Takes over no more of the domain's objects, and has each handed back at its next acquisition. A
   * lock of one of the papers' algorithms stays on its fast path until {@link #withdrawAll}.
   */
  static void withdraw(Domain domain) {
    domain.disableReservingAtAllocation(true);
    // Before the epoch ends: whoever sees the new epoch, and might reserve in it, sees this too.
    domain.withdrawn = true;
    if (ADAPTIVE != null) {
      Revocation.endEpoch(domain, domain.epoch);
    }
  }

  /** Gives a field-by-field copy, which no other thread has seen, the state of a new object. */
  static void reset(Object copy, Domain domain) {
    UNSAFE.putInt(copy, domain.mode, 0);
    UNSAFE.putLong(copy, domain.word, 0);
    UNSAFE.putInt(copy, domain.flags, 0);
    if (MEASURING) {
      UNSAFE.putLong(copy, domain.lastHolder, 0);
    }
    // As after a constructor: a thread that races for the copy must not see the old state.
    UNSAFE.storeFence();
  }
}
