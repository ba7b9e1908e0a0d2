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
 * confirm in one load, once inside, that the object has not been taken over meanwhile.
 */
final class Tickets {
  /*
   * Tickets are below every token, so a site keeps either in one variable.
   *
   *   ticket                the object              it is confirmed if
   *   CERTAIN               is never taken over     always
   *   minus a field offset  has fields              its mode, at that offset, says so
   *   a series              is not taken over now   no side-table entry has been taken over since
   *   DOUBTFUL, or NONE     may be taken over       a look-up says so
   *
   * A series spares most objects without fields the look-up. That needs the object's hash, which is
   * slow to get while the monitor is held, and on JDK 17 inflates it.
   */

  /** Tells a site that has the choice to take the slow path. */
  static final int NONE = (int) LockAlgorithm.MISS;

  static final int DOUBTFUL = NONE - 1;
  private static final int CERTAIN = NONE - 2;

  /** Series count down from here. No field lies so far into an object. */
  private static final int FIRST_SERIES = -(1 << 30);

  private static final long CLASS_LOADER = UNSAFE.objectFieldOffset(Class.class, "classLoader");

  private static volatile int series = FIRST_SERIES;

  private Tickets() {}

  /**
   * A ticket if the object plainly stays on the JVM's monitor. For the site's usual operands the
   * first two cases are constants to the JIT, and leave a few instructions.
   *
   * @param choosing whether the site can use either lock, and so must let {@link Heat} see samples
   */
  @ForceInline
  static int issue(Site site, Object lock, boolean choosing) {
    Shortcut shortcut = site.shortcut;
    Object holder = shortcut == null ? null : shortcut.holder(lock);
    if (shortcut != null && holder != null) {
      return forHolder(holder, shortcut.family, choosing);
    }
    if (shortcut != null && shortcut.usual.describes(lock)) {
      return forKind(lock, shortcut.usual, choosing);
    }
    return belongsToJdk(lock.getClass()) ? CERTAIN : forUnusual(site, lock, choosing);
  }

  /** A ticket for a resting site. It does not look at an object with fields until it confirms. */
  @ForceInline
  static int issueAtRest(Site site, Shortcut shortcut, Object lock) {
    return isInFields(shortcut, lock) ? DOUBTFUL : issue(site, lock, false);
  }

  @ForceInline
  private static boolean isInFields(Shortcut shortcut, Object lock) {
    return shortcut.family.isInFields() && shortcut.holder(lock) != null;
  }

  @ForceInline
  private static boolean belongsToJdk(Class<?> type) {
    return UNSAFE.getReference(type, CLASS_LOADER) == null
        && type != Object.class
        && type != Class.class;
  }

  private static int forUnusual(Site site, Object lock, boolean choosing) {
    // Such an operand is confirmed by its ticket alone, so a series is better than a doubt.
    int before = series;
    LockKind kind = site.kindOf(lock);
    if (hasNoEntries(kind) && !kind.isLeftToJvm()) {
      return choosing && Heat.mayWant() ? NONE : before;
    }
    return forKind(lock, kind, choosing);
  }

  @ForceInline
  private static int forKind(Object lock, LockKind kind, boolean choosing) {
    if (kind.hasFields()) {
      return forHolder(lock, kind.family, choosing);
    }
    if (kind.isLeftToJvm()) {
      return CERTAIN;
    }
    int ticket = DOUBTFUL;
    if (kind.family.entriesTakenOver != 0) {
      // Before the header: a take-over hashes the object and then starts a new series.
      ticket = series;
      if (!ObjectHeader.isUnlockedAndUnhashed(lock)) {
        return forHashed(lock, kind, ticket, choosing);
      }
    }
    return choosing && Heat.mayWant() ? NONE : ticket;
  }

  @DontInline
  private static int forHashed(Object lock, LockKind kind, int ticket, boolean choosing) {
    if (ObjectHeader.isThinlyLocked(lock)) {
      return choosing && Heat.mayWant() ? NONE : DOUBTFUL;
    }
    Object holder = kind.findHolder(lock);
    if (holder != null) {
      return forHolder(holder, kind.family, choosing);
    }
    return choosing && (Heat.mayWant() || ObjectHeader.isInflated(lock)) ? NONE : ticket;
  }

  @ForceInline
  private static int forHolder(Object holder, Family family, boolean choosing) {
    int ticket = beforeLookingAtMode(family);
    int mode = family.modeOf(holder);
    return (choosing ? Heat.mayWant(family, mode) : mode >= Family.TAKEN_OVER) ? NONE : ticket;
  }

  /** The ticket that holds if the caller goes on to find the object on the JVM's monitor. */
  @ForceInline
  static int beforeLookingAtMode(Family family) {
    return family.isInFields() ? (int) -family.mode : series;
  }

  /** Follows the take-over of an entry, while its object's JVM monitor is still held. */
  static synchronized void noteTakeOver(Family family) {
    family.entriesTakenOver++;
    int last = series;
    series = last == Integer.MIN_VALUE ? FIRST_SERIES : last - 1;
  }

  /** Follows the hand-back of an entry. If this is never reached, only speed is lost. */
  static synchronized void noteHandBack(Family family) {
    family.entriesTakenOver--;
  }

  /** With the JVM's monitor held, which orders these loads: whether it is the object's lock. */
  @ForceInline
  static boolean confirm(Site site, Object lock, int ticket) {
    Shortcut shortcut = site.shortcut;
    if (shortcut != null && isInFields(shortcut, lock)) {
      return shortcut.family.modeOf(lock) < Family.TAKEN_OVER;
    }
    if (shortcut != null && shortcut.usual.describes(lock) && hasNoEntries(shortcut.usual)) {
      return true;
    }
    if (ticket == CERTAIN || ticket == series) {
      return true;
    }
    return (ticket < CERTAIN && ticket > FIRST_SERIES)
        ? UNSAFE.getInt(lock, (long) -ticket) < Family.TAKEN_OVER
        : confirmByLookUp(lock);
  }

  /** Whether the kind has neither fields nor an entry that is taken over. */
  @ForceInline
  private static boolean hasNoEntries(LockKind kind) {
    return !kind.hasFields() && kind.family.entriesTakenOver == 0;
  }

  @DontInline
  private static boolean confirmByLookUp(Object lock) {
    LockKind kind = LockKind.of(lock.getClass());
    if (hasNoEntries(kind) || (!kind.hasFields() && ObjectHeader.isHeldAndUnhashed(lock))) {
      return true;
    }
    Object holder = kind.findHolder(lock);
    return holder == null || !Modes.isAlgorithms(holder, kind.family);
  }
}
