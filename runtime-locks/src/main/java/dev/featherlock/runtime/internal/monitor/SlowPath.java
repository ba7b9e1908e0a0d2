package dev.featherlock.runtime.internal.monitor;

import static dev.featherlock.runtime.internal.algorithm.LockAlgorithm.MISS;
import static dev.featherlock.runtime.internal.algorithm.LockAlgorithm.NESTED;
import static dev.featherlock.runtime.internal.events.Events.LISTENER;
import static dev.featherlock.runtime.internal.events.Events.MEASURING;
import static dev.featherlock.runtime.internal.monitor.Modes.ADAPTIVE;
import static dev.featherlock.runtime.internal.monitor.Modes.ALGORITHM;

import dev.featherlock.runtime.internal.events.Path;
import dev.featherlock.runtime.internal.parking.DeferredUnlocks;
import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.storage.InlineCache;
import dev.featherlock.runtime.internal.storage.LockedClass;
import dev.featherlock.runtime.internal.storage.Site;
import dev.featherlock.runtime.internal.storage.TableRecord;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.ObjectHeader;
import dev.featherlock.runtime.internal.vm.StackRoom;
import java.util.Objects;
import java.util.function.Consumer;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;
import org.jspecify.annotations.Nullable;

/** All that a site does when its fast path fails, in the order in which it happens. */
final class SlowPath {
  /*
   * To acquire a lock:
   *
   *  1. Try the algorithm's cheap cases. The site may have failed only because its inline cache
   *     does not know this object.
   *  2. Give the object the mode that it should have, by taking it over or handing it back. If that
   *     is the JVM's monitor, return a mode guard: the site then enters that monitor itself.
   *  3. Acquire the algorithm's lock, and block if another thread holds it.
   *  4. Check that the object is still taken over. If it is not, release and go back to step 2.
   *
   * From the moment that the lock is acquired until the site has the token, no handler of the site
   * would release it. So every call in that stretch either swallows a VirtualMachineError, or
   * records a deferred unlock before it throws.
   */

  private static final boolean COUNTS_NESTING = ALGORITHM.countsNesting();

  static {
    DeferredUnlocks.releaseWith(new Releaser());
  }

  private SlowPath() {}

  /**
   * Acquires the object's lock, unless that is the JVM's monitor.
   *
   * @param mustTakeOver whether the caller cannot use the JVM's monitor
   * @return a token if the lock is now held, and otherwise a mode guard
   */
  @DontInline
  static long acquire(Site site, Object lock, boolean mustTakeOver) {
    LockedClass lockedClass = site.classOf(lock);
    Object record = lockedClass.findRecord(lock);
    long token = MISS;
    if (record != null) {
      token = tryEnter(site, lock, record, lockedClass.domain);
      // The adaptive lock's fast path serves only reservations, to keep sites small.

      if (token == MISS && ADAPTIVE != null) {
        token = ADAPTIVE.tryFastIfTakenOver(record, lockedClass.domain);
        if (MEASURING && token != MISS && site.inApplication) {
          try {
            LISTENER.acquired(site, lock, record, lockedClass.domain, Path.ATOMIC);
          } catch (VirtualMachineError unreported) {
            // The lock is held, so we must not throw.
          }
        }
      }
    }
    return token != MISS ? token : acquireInAnyMode(site, lock, lockedClass, mustTakeOver);
  }

  /**
   * Step 1: the algorithm's fast path, reported to the listener. Sites call this too while
   * measuring. It is not forced inline: C2 inlines it as hot, and C1 spares each site a copy.
   */
  static long tryEnter(Site site, Object lock, Object record, Domain domain) {
    long token = ALGORITHM.tryEnter(record, domain);
    if (MEASURING && token != MISS && site.inApplication) {
      try {
        LISTENER.acquired(site, lock, record, domain, ALGORITHM.pathOf(token));
      } catch (VirtualMachineError unreported) {
        // The lock is held, so we must not throw.
      }
    }
    return token;
  }

  /** Repeats steps 2 to 4 until the lock is held, or is found to be the JVM's monitor. */
  @DontInline
  private static long acquireInAnyMode(
      Site site, Object lock, LockedClass lockedClass, boolean mustTakeOver) {
    while (true) {
      DeferredUnlocks.drain();

      Object record = updateMode(site, lock, lockedClass, mustTakeOver);
      if (record == null) {
        return ModeGuards.forAnyObjectOf(lockedClass);
      }
      InlineCache inlineCache = site.inlineCache;
      if (inlineCache != null) {
        inlineCache.fastPath.noteSlowAcquisition();
      }

      // The algorithm enters monitors of the runtime's own, at which a virtual thread must not
      // unmount:
      // pinned threads that want the same monitor could fill every carrier. Parking unpins it
      // again.
      long token;
      Carriers.pin();
      try {
        token = acquireAlgorithmLock(site, lock, record, lockedClass.domain);
      } finally {
        try {
          Carriers.unpin();
        } catch (VirtualMachineError stillPinned) {
          // The lock may be held, so we must not throw.
        }
      }
      if (token != MISS) {
        return token;
      }
    }
  }

  /**
   * Step 2: hands the object back or takes it over, if either is due.
   *
   * @return the lock record if the object is taken over, and null if it is on the JVM's monitor
   */
  @ForceInline
  static @Nullable Object updateMode(
      Site site, Object lock, LockedClass lockedClass, boolean mustTakeOver) {
    Domain domain = lockedClass.domain;
    Object record = lockedClass.findRecord(lock);
    if (record != null
        && (Modes.isDueForHandBack(record, domain)
            || (!mustTakeOver && HandBacks.isSlowerThanJvm(record, domain)))
        && ALGORITHM.holdCount(record, domain) == 0) {
      handBack(site, lock, record, domain);
    }
    if (record != null && Modes.usesAlgorithm(record, domain)) {
      return record;
    }
    if (mustTakeOver || TakeOvers.isWanted(site, lock, record, lockedClass)) {
      return takeOver(site, lock, lockedClass, mustTakeOver);
    }
    InlineCache inlineCache = site.inlineCache;
    if (inlineCache != null && (record != null || domain.tableRecordsTakenOver != 0)) {
      inlineCache.fastPath.noteSampleOnJvmMonitor();
    }
    return null;
  }

  /** Hands the object back. This blocks while another thread holds the algorithm's lock. */
  static void handBack(Site site, Object lock, Object record, Domain domain) {
    StackRoom.require(MEASURING ? 2 : 1);
    Object blocking =
        site.inApplication && ALGORITHM.holderId(record, domain) != 0
            ? LISTENER.blocking(site, lock, record, domain, ALGORITHM)
            : null;
    try {
      HandBacks.fromOutside(lock, record, domain);
    } finally {
      if (blocking != null) {
        LISTENER.unblocked(blocking, lock, true);
      }
    }
  }

  /** Takes the object over if it can. This blocks while another thread holds the JVM's monitor. */
  private static @Nullable Object takeOver(
      Site site, Object lock, LockedClass lockedClass, boolean mustTakeOver) {
    Object blocking =
        MEASURING && !ObjectHeader.isUnlocked(lock)
            ? LISTENER.blockingOnJvmMonitor(site, lock)
            : null;
    try {
      if (!mustTakeOver) {
        return TakeOvers.attempt(lock, lockedClass);
      }
      StackRoom.require();
      Object record = lockedClass.recordOf(lock);
      TakeOvers.force(lock, record, lockedClass);
      return record;
    } finally {
      if (blocking != null) {
        LISTENER.unblocked(blocking, lock, true);
      }
    }
  }

  /** Steps 3 and 4. Returns a token, or {@code MISS} if the object has been handed back. */
  @ForceInline
  private static long acquireAlgorithmLock(Site site, Object lock, Object record, Domain domain) {
    int path = ALGORITHM.tryAcquire(record, domain);
    if (path == Path.NONE) {
      if (COUNTS_NESTING && ALGORITHM.holdCount(record, domain) > 0) {
        // There is no heap to count this level of nesting, so the site's token remembers it.
        return NESTED;
      }
      if (!domain.isTakenOver(record)) {
        return MISS;
      }
      blockAndReport(site, lock, record, domain);
      path = Path.CONTENDED;
    }
    long token = NESTED;
    if (path != Path.NESTED || COUNTS_NESTING) {
      // No call may come between the acquisition and this try.
      try {
        token = ALGORITHM.keepIfTakenOver(record, domain, path);
      } catch (VirtualMachineError overflow) {
        // There is no stack for a call, so we defer the unlock in place. Entering the monitor can
        // overflow once more, and the finally runs after either error.
        synchronized (DeferredUnlocks.NEXT) {
          try {
            throw overflow;
          } finally {
            @Nullable Object[] unlock = DeferredUnlocks.NEXT[0];
            unlock[DeferredUnlocks.LOCK] = record;
            DeferredUnlocks.NEXT[0] = (Object[]) unlock[DeferredUnlocks.LINK];
          }
        }
      }
    }
    if (MEASURING && token != MISS && site.inApplication) {
      try {
        LISTENER.acquiredSlowly(site, lock, record, domain, path);
      } catch (VirtualMachineError unreported) {
        // The lock is held, so we must not throw.
      }
    }
    return token;
  }

  @DontInline
  private static void blockAndReport(Site site, Object lock, Object record, Domain domain) {
    StackRoom.require(MEASURING ? 2 : 1);
    Object blocking = LISTENER.blocking(site, lock, record, domain, ALGORITHM);
    boolean acquired = false;
    try {
      ALGORITHM.acquireBlocking(record, domain);
      acquired = true;
    } finally {
      try {
        if (blocking != null) {
          LISTENER.unblocked(blocking, lock, acquired);
        }
      } catch (VirtualMachineError unreported) {
        // The lock may be held, so we must not throw.
      }
    }
  }

  /** Undoes the acquisition that returned the token. Throws only before it has any effect. */
  static void release(Object lock, long token) {
    if (token == NESTED) {
      return;
    }
    LockedClass lockedClass = LockedClass.nearest(lock.getClass());
    Object record = Objects.requireNonNull(lockedClass.findRecord(lock));
    if (MEASURING) {
      LISTENER.releasing(lock, record, lockedClass.domain);
    }
    if (!ALGORITHM.tryExit(record, lockedClass.domain, token)) {
      DeferredUnlocks.drain();
      ALGORITHM.release(record, lockedClass.domain);
    }
  }

  /** Makes a deferred unlock, which names either the locked object or its lock record. */
  private static final class Releaser implements Consumer<Object> {
    @Override
    public void accept(Object lockOrRecord) {
      LockedClass lockedClass = LockedClass.ofRecord(lockOrRecord);
      Object record =
          lockOrRecord instanceof TableRecord ? lockOrRecord : lockedClass.findRecord(lockOrRecord);
      ALGORITHM.release(Objects.requireNonNull(record), lockedClass.domain);
    }
  }
}
