package dev.featherlock.runtime.internal.monitor;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.algorithm.Algorithms;
import dev.featherlock.runtime.internal.algorithm.LockAlgorithm;
import dev.featherlock.runtime.internal.config.Settings;
import dev.featherlock.runtime.internal.metrics.Meter;
import dev.featherlock.runtime.internal.parking.Debts;
import dev.featherlock.runtime.internal.storage.Entry;
import dev.featherlock.runtime.internal.storage.Family;
import dev.featherlock.runtime.internal.storage.LockKind;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.Dice;
import dev.featherlock.runtime.internal.vm.Heap;
import dev.featherlock.runtime.internal.vm.ObjectHeader;
import jdk.internal.vm.annotation.ForceInline;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the one rule: at any moment, either the JVM's monitor or the algorithm is an object's lock.
 */
final class Modes {
  /*
   *   mode          the lock is     meaning
   *   no holder     JVM's monitor   never taken over
   *   negative      JVM's monitor   put off, until samples have counted it up
   *   0             JVM's monitor   it is taken over once Heat wants it
   *   TAKEN_OVER    the algorithm   also what a constructor stores along with a reservation
   *   LEAVING       the algorithm   but only its holder or owner may enter; then it is handed back
   *
   * Invariants:
   *  1. A thread checks the mode after it has acquired either lock, and lets go if that lock was the
   *     wrong one. A JVM monitor nested inside the algorithm's lock needs no check, nor does a
   *     reservation: a failed check wipes it out, as does any hand-back.
   *  2. Taking over holds the JVM's monitor, outermost. Handing back holds both locks. So the mode
   *     never changes under a thread that has passed its check, and each lock's happens-before
   *     edges carry over to the other.
   *  3. Nobody blocks on the algorithm's lock while holding the JVM's monitor, as the algorithm's
   *     holder may want that monitor. Such a thread polls, and lets go of the monitor in between.
   *  4. Where monitors pin, a virtual thread never runs application code under the algorithm's lock.
   *     It hands the object back, so that it is scheduled just as without the agent.
   *
   * The mode's ordered stores pair with the acquire in Family.isTakenOver and isAlgorithms: holders
   * of the algorithm's lock check it there. For holders of the JVM's monitor, that monitor orders it.
   *
   * A birth needs neither lock. Its stores come before any code can see the object, and a fence
   * keeps them ahead of whatever publishes it. An object that no constructor made has mode 0.
   *
   * The model is src/spin/modes.pml.
   */

  static final LockAlgorithm ALGORITHM =
      Algorithms.named(
          Settings.algorithm().equals(Settings.OBSERVE) ? Settings.ADAPTIVE : Settings.algorithm());

  private static final int TAKEN_OVER = Family.TAKEN_OVER;
  private static final int LEAVING = TAKEN_OVER + 1;

  // How long an object is put off: if the JVM's monitor was in use; if code needed that monitor; if
  // the algorithm was the slower; and if the policy refuses it.
  private static final int BRIEFLY = -2;
  private static final int FOR_A_WHILE = -16;
  private static final int FOR_LONG = -256;
  private static final int FOR_GOOD = Integer.MIN_VALUE;

  /** A long count takes one step in so many samples, since each step writes to a shared object. */
  private static final int SAMPLES_A_STEP = 64;

  private Modes() {}

  /** Whether the algorithm is the lock, even if only for its present holder. */
  @ForceInline
  static boolean isAlgorithms(Object holder, Family family) {
    return UNSAFE.getIntAcquire(holder, family.mode) >= TAKEN_OVER;
  }

  /** Counts a sample of an object that is put off with this mode. */
  static void countDown(Object holder, Family family, int mode) {
    if (mode >= BRIEFLY || Dice.noise() % SAMPLES_A_STEP == 0) {
      UNSAFE.compareAndSetInt(holder, family.mode, mode, mode + 1);
    }
  }

  /**
   * Tries to make the algorithm the lock of an object that was seen on the JVM's monitor.
   *
   * @return the holder, or null if the object stays on the JVM's monitor
   */
  static @Nullable Object tryTakeOver(Object lock, LockKind kind) {
    Family family = kind.family;
    if (!kind.describes(lock) || Heap.wasFullLately()) {
      return null;
    }
    boolean allowed;
    Object holder;
    Carriers.pin();
    try {
      allowed = kind.isTakenOver(lock) && !Family.retired && !family.withdrawn;
      // A refused Class gets an entry too, which spares its sites the look-up in the table.
      holder = allowed || lock instanceof Class ? kind.holder(lock) : kind.findHolder(lock);
    } catch (OutOfMemoryError full) {
      // The JVM's monitor needs no heap.
      Heap.noteFull();
      return null;
    } finally {
      Carriers.unpin();
    }
    if (holder == null) {
      return null;
    }
    boolean nested = !ObjectHeader.isUnlocked(lock) && Thread.holdsLock(lock);
    synchronized (lock) {
      if (isAlgorithms(holder, family)) {
        return holder;
      }
      if (!allowed || nested || JvmWaits.mayHaveWaiters(ObjectHeader.hashOfHeld(lock), lock)) {
        UNSAFE.putIntVolatile(holder, family.mode, allowed ? BRIEFLY : FOR_GOOD);
        return null;
      }
      markTakenOver(lock, holder, kind);
      return holder;
    }
  }

  /** Takes over regardless of heat, for a frame that can only use the algorithm's lock. */
  static void takeOverNow(Object lock, Object holder, LockKind kind) {
    synchronized (lock) {
      if (UNSAFE.getIntVolatile(holder, kind.family.mode) == LEAVING) {
        HandBacks.fromInside(lock, holder, kind.family);
      }
      markTakenOver(lock, holder, kind);
    }
  }

  /** Called with the JVM's monitor held, and not for an outer frame that relies on it. */
  static void markTakenOver(Object lock, Object holder, LockKind kind) {
    if (!isAlgorithms(holder, kind.family)) {
      Carriers.pin();
      try {
        Meter.INSTANCE.moved(lock, holder, kind.family, false);
        // First, as either step can overflow the stack, and a count may be too high but not too
        // low.
        if (holder instanceof Entry entry) {
          TakenEntries.add(entry);
        }
      } finally {
        Carriers.unpin();
      }
    }
    UNSAFE.putIntRelease(holder, kind.family.mode, TAKEN_OVER);
  }

  /** Called with the JVM's monitor held, for an object whose lock is the algorithm. */
  static void markLeaving(Object holder, Family family) {
    UNSAFE.putIntVolatile(holder, family.mode, LEAVING);
  }

  /** The mode for {@link #markHandedBack}. Asked before the algorithm's lock is acquired for it. */
  static int putOffAfterHandBack(Object holder, Family family) {
    return ALGORITHM.isLosing(holder, family) ? FOR_LONG : FOR_A_WHILE;
  }

  /** Called with both locks held, for an object whose lock is the algorithm. */
  static void markHandedBack(Object lock, Object holder, Family family, int putOff) {
    UNSAFE.putIntVolatile(holder, family.mode, putOff);
    JvmWaits.wakePollers(lock);
    if (holder instanceof Entry entry) {
      TakenEntries.remove(entry);
    }
    Meter.INSTANCE.moved(lock, holder, family, true);
  }

  /** Whether a thread that does not hold the algorithm's lock should help to hand it back. */
  static boolean isLeaving(Object holder, Family family) {
    int mode = UNSAFE.getIntVolatile(holder, family.mode);
    return mode == LEAVING || (mode == TAKEN_OVER && (Family.retired || family.withdrawn));
  }

  /**
   * Takes over nothing more, and has each object handed back at its next acquisition. It needs no
   * heap.
   */
  static void retire() {
    Family.retired = true;
    Debts.closeFastPaths();
    for (Object each : LockKind.all()) {
      if (each instanceof LockKind kind) {
        withdraw(kind.family);
      }
    }
  }

  /** The same for one family, though a lock of the papers' stays on its fast path. */
  static void withdraw(Family family) {
    family.closeBirths(true);
    // Before the epoch ends: whoever sees the new one, and might reserve in it, sees this.
    family.withdrawn = true;
    ALGORITHM.endReservations(family);
  }

  /** Gives a field-by-field copy, which no other thread has seen, the state of a new object. */
  static void reset(Object copy, Family family) {
    UNSAFE.putInt(copy, family.mode, 0);
    UNSAFE.putLong(copy, family.word, 0);
    UNSAFE.putInt(copy, family.flags, 0);
    if (Meter.ENABLED) {
      UNSAFE.putLong(copy, family.lastHolder, 0);
    }
    // As after a constructor: a thread that races for the copy must not see the old state.
    UNSAFE.storeFence();
  }
}
