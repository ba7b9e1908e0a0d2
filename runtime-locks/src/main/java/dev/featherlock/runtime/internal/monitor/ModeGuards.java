package dev.featherlock.runtime.internal.monitor;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.algorithm.LockAlgorithm;
import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.storage.InlineCache;
import dev.featherlock.runtime.internal.storage.LockedClass;
import dev.featherlock.runtime.internal.storage.Site;
import dev.featherlock.runtime.internal.vm.ObjectHeader;
import dev.featherlock.runtime.internal.vm.Sampler;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;

/**
 * A site that enters the JVM's monitor must check, once it is inside, that the object has not been
 * taken over. A <em>mode guard</em> is a number that the site gets before it enters, and that says
 * how to make this check most cheaply.
 */
final class ModeGuards {
  /*
   * Guards are below every token, so a site keeps either in one variable.
   *
   *   guard                 the object             the check passes if
   *   NEVER_TAKEN_OVER      is never taken over    always
   *   BY_HASH               has no lock fields     its hash is not among TakenOverHashes, or else
   *                                                a look-up in the side table says so
   *   BY_LOOK_UP            has no LockedClass yet a look-up says so
   *   minus a field offset  has lock fields        its mode, at that offset, says so
   */

  /** This is no guard. It sends a site that can use either lock to the slow path. */
  static final int NONE = (int) LockAlgorithm.MISS;

  static final int NEVER_TAKEN_OVER = NONE - 1;
  private static final int BY_HASH = NONE - 2;
  private static final int BY_LOOK_UP = NONE - 3;

  /** Guards from this one down are negated field offsets. */
  private static final int FIRST_OFFSET = BY_LOOK_UP - 1;

  private ModeGuards() {}

  /**
   * Returns the guard for an object. For the site's usual operands the first two cases are
   * constants to the JIT, and leave a few instructions.
   *
   * @param canUseAlgorithm whether the site has a copy of its body for that lock. The answer is
   *     then {@link #NONE} if the object may be, or become, taken over
   */
  @ForceInline
  static int choose(Site site, Object lock, boolean canUseAlgorithm) {
    InlineCache inlineCache = site.inlineCache;
    if (inlineCache != null && isInFields(inlineCache, lock)) {
      return forFields(lock, inlineCache.domain, canUseAlgorithm);
    }
    if (inlineCache != null && inlineCache.isUsual(lock)) {
      return forClass(lock, inlineCache.usual, canUseAlgorithm);
    }
    return LockedClass.belongsToJdk(lock.getClass())
        ? NEVER_TAKEN_OVER
        : forUnusual(site, lock, canUseAlgorithm);
  }

  @ForceInline
  private static boolean isInFields(InlineCache inlineCache, Object lock) {
    return inlineCache.domain.isInFields() && inlineCache.recordOf(lock) != null;
  }

  private static int forUnusual(Site site, Object lock, boolean canUseAlgorithm) {
    LockedClass lockedClass = site.classOf(lock);
    return lockedClass == LockedClass.UNKNOWN
        ? BY_LOOK_UP
        : forClass(lock, lockedClass, canUseAlgorithm);
  }

  @ForceInline
  private static int forClass(Object lock, LockedClass lockedClass, boolean canUseAlgorithm) {
    if (lockedClass.hasFields()) {
      return forFields(lock, lockedClass.domain, canUseAlgorithm);
    }
    if (lockedClass.isLeftToJvm()) {
      return NEVER_TAKEN_OVER;
    }
    return canUseAlgorithm && (seemsTakenOverInTable(lock, lockedClass) || Sampler.isDue())
        ? NONE
        : BY_HASH;
  }

  /** This is a guess. If it is wrongly false, the site enters the JVM's monitor in vain. */
  private static boolean seemsTakenOverInTable(Object lock, LockedClass lockedClass) {
    if (lockedClass.domain.tableRecordsTakenOver == 0 || ObjectHeader.isUnlockedAndUnhashed(lock)) {
      return false;
    }
    int hash = ObjectHeader.hashInPlace(lock);
    return hash == ObjectHeader.UNKNOWN
        ? lockedClass.cachedRecord(lock) != null
        : TakenOverHashes.mayHave(hash);
  }

  @ForceInline
  private static int forFields(Object lock, Domain domain, boolean canUseAlgorithm) {
    return canUseAlgorithm && TakeOvers.needsSlowPath(domain, domain.modeOf(lock))
        ? NONE
        : (int) -domain.mode;
  }

  static int forAnyObjectOf(LockedClass lockedClass) {
    if (lockedClass == LockedClass.UNKNOWN) {
      return BY_LOOK_UP;
    }
    return lockedClass.hasFields() ? (int) -lockedClass.domain.mode : BY_HASH;
  }

  /**
   * Returns the guard for a thread that can use only the JVM's monitor. An object that is taken
   * over is handed back first, since inside the monitor the thread could only poll for that.
   */
  @ForceInline
  static int forJvmMonitorOnly(Site site, Object lock) {
    int guard = choose(site, lock, false);
    if (guard <= FIRST_OFFSET
        ? UNSAFE.getInt(lock, (long) -guard) >= Domain.TAKEN_OVER
        : guard == BY_HASH && seemsTakenOverInTable(site, lock)) {
      handBackUnlessHeld(site, lock);
    }
    return guard;
  }

  private static boolean seemsTakenOverInTable(Site site, Object lock) {
    return !ObjectHeader.isUnlockedAndUnhashed(lock)
        && seemsTakenOverInTable(lock, site.classOf(lock));
  }

  @DontInline
  private static void handBackUnlessHeld(Site site, Object lock) {
    LockedClass lockedClass = LockedClass.nearest(lock.getClass());
    Object record = lockedClass.findRecord(lock);
    if (record != null
        && Modes.usesAlgorithm(record, lockedClass.domain)
        && Modes.heldRecord(lock, lockedClass) == null
        && (ObjectHeader.isUnlocked(lock) || !Thread.holdsLock(lock))) {
      SlowPath.handBack(site, lock, record, lockedClass.domain);
    }
  }

  /**
   * Whether the JVM's monitor is the object's lock. The caller holds it, which orders the loads.
   */
  @ForceInline
  static boolean check(Site site, Object lock, int guard) {
    InlineCache inlineCache = site.inlineCache;
    if (inlineCache != null && isInFields(inlineCache, lock)) {
      return inlineCache.domain.modeOf(lock) < Domain.TAKEN_OVER;
    }
    if (inlineCache != null && !inlineCache.domain.isInFields() && inlineCache.isUsual(lock)) {
      return inlineCache.domain.tableRecordsTakenOver == 0 || checkByHash(lock);
    }
    if (guard == NEVER_TAKEN_OVER) {
      return true;
    }
    if (guard <= FIRST_OFFSET) {
      return UNSAFE.getInt(lock, (long) -guard) < Domain.TAKEN_OVER;
    }
    return guard == BY_HASH ? checkByHash(lock) : checkByLookUp(lock);
  }

  /** Not forced inline: C1 would put it into every site, and then refuse methods with several. */
  private static boolean checkByHash(Object lock) {
    int hash = ObjectHeader.hashOfHeld(lock);
    return hash == 0
        || (hash != ObjectHeader.UNKNOWN && !TakenOverHashes.mayHave(hash))
        || checkByLookUp(lock);
  }

  @DontInline
  private static boolean checkByLookUp(Object lock) {
    LockedClass lockedClass = LockedClass.nearest(lock.getClass());
    Object record =
        lockedClass.hasFields() || lockedClass.domain.tableRecordsTakenOver != 0
            ? lockedClass.findRecord(lock)
            : null;
    return record == null || !Modes.usesAlgorithm(record, lockedClass.domain);
  }
}
