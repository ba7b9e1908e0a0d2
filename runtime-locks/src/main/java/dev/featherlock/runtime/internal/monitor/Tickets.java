package dev.featherlock.runtime.internal.monitor;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.algorithm.LockAlgorithm;
import dev.featherlock.runtime.internal.storage.Family;
import dev.featherlock.runtime.internal.storage.LockKind;
import dev.featherlock.runtime.internal.storage.Shortcut;
import dev.featherlock.runtime.internal.storage.Site;
import dev.featherlock.runtime.internal.vm.ObjectHeader;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;

/**
 * The way to the JVM's monitor. A site gets a ticket before it enters, and the ticket says how to
 * confirm, once inside, that the object is not taken over.
 */
final class Tickets {
  /*
   * Tickets are below every token, so a site keeps either in one variable.
   *
   *   ticket                the object            it is confirmed if
   *   CERTAIN               is never taken over   always
   *   IN_TABLE              has no fields         its hash is not among TakenEntries, or else a
   *                                               look-up says so
   *   BY_LOOK_UP            has no kind yet       a look-up says so
   *   minus a field offset  has fields            its mode, at that offset, says so
   */

  /** Not a ticket: it tells a site that has the choice to take the slow path. */
  static final int NONE = (int) LockAlgorithm.MISS;

  static final int CERTAIN = NONE - 1;
  private static final int IN_TABLE = NONE - 2;
  private static final int BY_LOOK_UP = NONE - 3;

  private Tickets() {}

  /**
   * The ticket for an object. For the site's usual operands the first two cases are constants to
   * the JIT, and leave a few instructions.
   *
   * @param choosing whether to answer {@link #NONE} if the object may be, or become, taken over
   */
  @ForceInline
  static int issue(Site site, Object lock, boolean choosing) {
    Shortcut shortcut = site.shortcut;
    if (shortcut != null && isInFields(shortcut, lock)) {
      return forFields(lock, shortcut.family, choosing);
    }
    if (shortcut != null && shortcut.isUsual(lock)) {
      return forKind(lock, shortcut.usual, choosing);
    }
    return LockKind.belongsToJdk(lock.getClass()) ? CERTAIN : forUnusual(site, lock, choosing);
  }

  @ForceInline
  private static boolean isInFields(Shortcut shortcut, Object lock) {
    return shortcut.family.isInFields() && shortcut.holder(lock) != null;
  }

  private static int forUnusual(Site site, Object lock, boolean choosing) {
    LockKind kind = site.kindOf(lock);
    return kind == LockKind.UNKNOWN ? BY_LOOK_UP : forKind(lock, kind, choosing);
  }

  @ForceInline
  private static int forKind(Object lock, LockKind kind, boolean choosing) {
    if (kind.hasFields()) {
      return forFields(lock, kind.family, choosing);
    }
    if (kind.isLeftToJvm()) {
      return CERTAIN;
    }
    return choosing && (mayHaveEntry(lock, kind) || Heat.mayWant()) ? NONE : IN_TABLE;
  }

  /** A guess. One that is wrongly false costs the site a needless turn in the JVM's monitor. */
  private static boolean mayHaveEntry(Object lock, LockKind kind) {
    if (kind.family.entriesTakenOver == 0 || ObjectHeader.isUnlockedAndUnhashed(lock)) {
      return false;
    }
    int hash = ObjectHeader.hashInPlace(lock);
    return hash == ObjectHeader.UNKNOWN
        ? kind.recentEntry(lock) != null
        : TakenEntries.mayHave(hash);
  }

  @ForceInline
  private static int forFields(Object lock, Family family, boolean choosing) {
    return choosing && Heat.mayWant(family, family.modeOf(lock)) ? NONE : (int) -family.mode;
  }

  /** The ticket for any object of the kind. */
  static int of(LockKind kind) {
    if (kind == LockKind.UNKNOWN) {
      return BY_LOOK_UP;
    }
    return kind.hasFields() ? (int) -kind.family.mode : IN_TABLE;
  }

  /** A guess, made before the JVM's monitor is entered, at whether {@link #confirm} will fail. */
  @ForceInline
  static boolean seemsTakenOver(Site site, Object lock, int ticket) {
    return ticket < BY_LOOK_UP
        ? UNSAFE.getInt(lock, (long) -ticket) >= Family.TAKEN_OVER
        : ticket == IN_TABLE && seemsToHaveEntry(site, lock);
  }

  private static boolean seemsToHaveEntry(Site site, Object lock) {
    return !ObjectHeader.isUnlockedAndUnhashed(lock) && mayHaveEntry(lock, site.kindOf(lock));
  }

  /** With the JVM's monitor held, which orders these loads: whether it is the object's lock. */
  @ForceInline
  static boolean confirm(Site site, Object lock, int ticket) {
    Shortcut shortcut = site.shortcut;
    if (shortcut != null && isInFields(shortcut, lock)) {
      return shortcut.family.modeOf(lock) < Family.TAKEN_OVER;
    }
    if (shortcut != null && !shortcut.family.isInFields() && shortcut.isUsual(lock)) {
      return shortcut.family.entriesTakenOver == 0 || confirmByHash(lock);
    }
    if (ticket == CERTAIN) {
      return true;
    }
    if (ticket < BY_LOOK_UP) {
      return UNSAFE.getInt(lock, (long) -ticket) < Family.TAKEN_OVER;
    }
    return ticket == IN_TABLE ? confirmByHash(lock) : confirmByLookUp(lock);
  }

  /** Not forced inline: C1 would put it into every site, and then refuse methods with several. */
  private static boolean confirmByHash(Object lock) {
    int hash = ObjectHeader.hashOfHeld(lock);
    return hash == 0
        || (hash != ObjectHeader.UNKNOWN && !TakenEntries.mayHave(hash))
        || confirmByLookUp(lock);
  }

  @DontInline
  private static boolean confirmByLookUp(Object lock) {
    LockKind kind = LockKind.nearest(lock.getClass());
    Object holder =
        kind.hasFields() || kind.family.entriesTakenOver != 0 ? kind.findHolder(lock) : null;
    return holder == null || !Modes.isAlgorithms(holder, kind.family);
  }
}
