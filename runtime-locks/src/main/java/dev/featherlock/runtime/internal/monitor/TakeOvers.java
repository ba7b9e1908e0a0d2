package dev.featherlock.runtime.internal.monitor;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.config.Settings;
import dev.featherlock.runtime.internal.policy.DomainPolicy;
import dev.featherlock.runtime.internal.policy.RecurringObjects;
import dev.featherlock.runtime.internal.policy.TakeOverPolicy;
import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.storage.LockedClass;
import dev.featherlock.runtime.internal.storage.Site;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.Heap;
import dev.featherlock.runtime.internal.vm.Memory;
import dev.featherlock.runtime.internal.vm.ObjectHeader;
import dev.featherlock.runtime.internal.vm.Sampler;
import jdk.internal.vm.annotation.ForceInline;
import org.jspecify.annotations.Nullable;

/**
 * Makes the algorithm's lock the lock of an object that is on the JVM's monitor, if the policy
 * wants that. {@link Modes} has the invariants.
 *
 * <p>The policy is asked only at sampled acquisitions. So however many objects it takes over in
 * vain, that costs each acquisition a fraction of a nanosecond.
 */
final class TakeOvers {
  private TakeOvers() {}

  /** Whether an object with lock fields and this mode is taken over, or the policy must see it. */
  @ForceInline
  static boolean needsSlowPath(Domain domain, int mode) {
    return (mode >= 0 && (mode > 0 || domain.policy.takesOverAtFirstSight())) || Sampler.isDue();
  }

  /** Shows the policy an object that was seen on the JVM's monitor, and returns its decision. */
  static boolean isWanted(
      Site site, Object lock, @Nullable Object record, LockedClass lockedClass) {
    Carriers.pin();
    try {
      return !Heap.wasFullLately()
          && (record != null
              ? isWanted(lock, record, lockedClass)
              : isWantedInTable(site, lock, lockedClass));
    } catch (OutOfMemoryError full) {
      // The JVM's monitor needs no heap.
      Heap.noteFull();
      return false;
    } finally {
      Carriers.unpin();
    }
  }

  private static boolean isWanted(Object lock, Object record, LockedClass lockedClass) {
    Domain domain = lockedClass.domain;
    int mode = domain.modeOf(record);
    if (mode < 0) {
      if (Sampler.roll() && TakeOverPolicy.shortensDelay(-mode, Sampler.noise())) {
        UNSAFE.compareAndSetInt(record, domain.mode, mode, mode + 1);
      }
      return false;
    }
    if (domain.policy.takesOverAtFirstSight()) {
      noteFirstSight(lock, lockedClass);
      return true;
    }
    if (!Sampler.roll()) {
      return false;
    }
    domain.policy.noteSampledTakeOver(Sampler.noise());
    return true;
  }

  /**
   * Has constructors reserve their objects if new ones are locked too quickly to be taken over one
   * by one. They do so from the start if the first object is of the very class that declares the
   * lock fields; the other subclasses of a broad base class may never be locked.
   */
  private static void noteFirstSight(Object lock, LockedClass lockedClass) {
    DomainPolicy.Arrival arrival = lockedClass.domain.policy.noteFirstSight();
    if (lockedClass.hasFields() && arrival != DomainPolicy.Arrival.ORDINARY) {
      Class<?> root = LockedClass.rootOfDomain(lock.getClass());
      if ((arrival == DomainPolicy.Arrival.TOO_QUICK || root == lock.getClass())
          && Settings.eligibility().takesOverInstances(root)) {
        lockedClass.domain.enableReservingAtAllocation();
      }
    }
  }

  private static boolean isWantedInTable(Site site, Object lock, LockedClass lockedClass) {
    if (!Sampler.roll() || !lockedClass.mayBeTakenOver(lock)) {
      return false;
    }
    RecurringObjects recurring = site.recurring;
    if (recurring == null) {
      recurring = new RecurringObjects();
      site.recurring = recurring;
    }
    return recurring.recurs(Memory.addressBits(lock)) && hasRoomInTable(lockedClass);
  }

  static boolean hasRoomInTable(LockedClass lockedClass) {
    if (lockedClass.table.capacity() > TakeOverPolicy.MAX_TABLE_SLOTS) {
      lockedClass.table.sweep(Sampler.noise());
    }
    return lockedClass.table.capacity() <= TakeOverPolicy.MAX_TABLE_SLOTS;
  }

  /** Takes the object over if that is safe now. Returns its lock record, or null if it was not. */
  static @Nullable Object attempt(Object lock, LockedClass lockedClass) {
    Domain domain = lockedClass.domain;
    if (!lockedClass.describes(lock) || Heap.wasFullLately()) {
      return null;
    }
    boolean allowed;
    Object record;
    Carriers.pin();
    try {
      allowed = lockedClass.mayBeTakenOver(lock) && !Domain.allWithdrawn && !domain.withdrawn;
      // A refused Class gets a record too, which spares its sites the look-up in the table.
      record =
          allowed || lock instanceof Class
              ? lockedClass.recordOf(lock)
              : lockedClass.findRecord(lock);
    } catch (OutOfMemoryError full) {
      // The JVM's monitor needs no heap.
      Heap.noteFull();
      return null;
    } finally {
      Carriers.unpin();
    }
    if (record == null) {
      return null;
    }
    boolean nested = !ObjectHeader.isUnlocked(lock) && Thread.holdsLock(lock);
    synchronized (lock) {
      if (Modes.usesAlgorithm(record, domain)) {
        return record;
      }
      if (!allowed || nested || JvmWaits.mayHaveWaiters(ObjectHeader.hashOfHeld(lock), lock)) {
        int delay = allowed ? TakeOverPolicy.DELAY_IF_IN_USE : TakeOverPolicy.DELAY_IF_REFUSED;
        UNSAFE.putIntVolatile(record, domain.mode, -delay);
        return null;
      }
      Modes.markTakenOver(lock, record, domain);
      return record;
    }
  }

  /** Takes the object over without asking, for a frame that can use only the algorithm's lock. */
  static void force(Object lock, Object record, LockedClass lockedClass) {
    synchronized (lock) {
      if (UNSAFE.getIntVolatile(record, lockedClass.domain.mode) > Domain.TAKEN_OVER) {
        HandBacks.fromInside(lock, record, lockedClass.domain);
      }
      Modes.markTakenOver(lock, record, lockedClass.domain);
    }
  }
}
