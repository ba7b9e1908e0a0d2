package dev.featherlock.runtime.internal.metrics;

import dev.featherlock.runtime.internal.storage.Family;
import dev.featherlock.runtime.internal.storage.LockKind;
import dev.featherlock.runtime.internal.storage.Site;
import dev.featherlock.runtime.internal.storage.WeakTable;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.Memory;
import dev.featherlock.runtime.internal.vm.ObjectHeader;
import dev.featherlock.runtime.internal.vm.Owners;
import dev.featherlock.runtime.internal.vm.Threads;
import org.jspecify.annotations.Nullable;

/** One thread's dealings with JVM monitors: what it saw on arriving, and what it makes of that. */
final class Visitor {
  /*
   * An acquisition is nested if the JVM says that the thread holds the monitor. It is contended if
   * the object's Watch showed another holder on arrival, or had one between arrival and entry.
   *
   * Holders in the JDK's own code leave no trace in a Watch, and the JDK's objects have none. There
   * the evidence is a header that was not plainly unlocked, and an entry that then took long.
   *
   * The clock is read only when there is a chance of contention.
   */

  /** Entering a free monitor is quicker than this, even in the interpreter. */
  static final long CONTENDED_NANOS = 5_000;

  private static final long UNTIMED = 0;
  private static final ThreadLocal<Visitor> CURRENT = new ThreadLocal<>();

  /** The route for the object that the thread has arrived at and not yet entered. */
  @Nullable Route arrivedAt;

  /** Whether the last entry was a hand-over. */
  boolean handover;

  /** How long the last entry took, if it was contended. */
  long blockedNanos;

  /** If it was, but had not joined a jam: the site that held the monitor before it. */
  @Nullable Site unbilled;

  /** Whether the thread is looking at its own stack, which may itself wait for a lock. */
  boolean walking;

  /** Waits that belong to the next acquisition: see {@link Meter#detoured}. */
  long detourNanos;

  private Jam.@Nullable Wait queued;
  private @Nullable Site siteBeforeWait;
  private @Nullable Watch watch;
  private long turnsOnArrival;
  private long arrivalNanos;
  private boolean unlockedOnArrival;
  private boolean nested;
  private int depthBeforeWait;

  // Hashing a locked object is slow, and an exit is mostly from one of the last two entered.
  private @Nullable Watch latest;
  private @Nullable Watch earlier;

  private Visitor() {}

  static Visitor current() {
    if (Shortage.ofHeap() && ThreadLocals.lacks(CURRENT)) {
      Shortage.requireHeap();
    }
    Visitor visitor = CURRENT.get();
    if (visitor == null) {
      Shortage.requireHeap();
      visitor = new Visitor();
      CURRENT.set(visitor);
      // So that a report can name this thread as a holder, even if it is a virtual one.
      boolean unused = Owners.enrol(Threads.currentId());
    }
    return visitor;
  }

  /**
   * Comes before {@code monitorenter}.
   *
   * @param holdsFeatherlock whether the thread holds the algorithm's lock for this object
   * @return the object's watch, if that shows another holder
   */
  @Nullable Watch arrive(Object lock, Route route, boolean holdsFeatherlock) {
    turnAway();
    LockedClass type = route.type();
    WeakTable<Object, Watch> watches = type.watches;
    unlockedOnArrival = ObjectHeader.isUnlocked(lock);
    nested = holdsFeatherlock || (!unlockedOnArrival && Thread.holdsLock(lock));
    Family fields = type.fields;
    boolean alone = fields != null && nested && !LastHolder.isWatched(lock, fields);
    if (fields != null && alone) {
      LastHolder.setNesting(lock, fields, true);
    }
    Watch found = watches == null || alone ? null : open(lock, watches);
    watch = found;
    turnsOnArrival = found == null ? 0 : found.turns();
    boolean heldUnwatched =
        found != null
            && fields != null
            && !unlockedOnArrival
            && !LastHolder.isWatched(lock, fields);
    if (found != null && fields != null && heldUnwatched) {
      LastHolder.show(lock, fields, found);
    }
    boolean mayBlock =
        (found != null && !found.isPrivateTo(Threads.currentId()))
            || (!unlockedOnArrival
                && (type.sharedWithJdk || heldUnwatched || Watch.isHeld(turnsOnArrival)));
    arrivalNanos = mayBlock && !nested ? System.nanoTime() | 1 : UNTIMED;
    arrivedAt = route;
    return !nested && !unlockedOnArrival && (heldUnwatched || Watch.isHeld(turnsOnArrival))
        ? found
        : null;
  }

  /** Makes up for an arrival that went unreported, since the thread seemed to be the only one. */
  void arriveLate(Route route) {
    arrivedAt = route;
    watch = null;
    nested = false;
    unlockedOnArrival = true;
    arrivalNanos = UNTIMED;
  }

  /** Follows an arrival that found another holder. */
  void queue(Jam jam, Route route) {
    queued = Jams.join(jam, route.tally(), arrivalNanos, false);
  }

  /** Forgets the last arrival, and returns how long the thread has been in a jam since. */
  long turnAway() {
    arrivedAt = null;
    Jam.Wait wait = queued;
    queued = null;
    return wait == null ? 0 : Jams.leave(wait, true);
  }

  long takeDetours() {
    long nanos = detourNanos;
    detourNanos = 0;
    return nanos;
  }

  /** Comes after {@code monitorenter}, and returns the {@link Path}. */
  int enter(Site site, Object lock, LockedClass type) {
    arrivedAt = null;
    Watch found = watch;
    boolean contended = false;
    long start = arrivalNanos;
    handover = false;
    Jam.Wait wait = queued;
    queued = null;
    blockedNanos = wait == null ? 0 : Jams.leave(wait, true);
    Family fields = type.fields;
    if (fields != null && type.watches != null) {
      if (found == null && nested) {
        LastHolder.setNesting(lock, fields, false);
        return Path.NESTED;
      }
      // With no watch on arrival, another thread has slipped in since.
      contended = found == null;
      found = found != null ? found : open(lock, type.watches);
      LastHolder.handTo(found, lock, fields);
    }
    unbilled = wait == null && found != null ? found.holdingSite : null;
    if (found != null) {
      contended |=
          found.turns() != turnsOnArrival || (Watch.isHeld(turnsOnArrival) && !unlockedOnArrival);
      start = start == UNTIMED ? found.sharedSince() : start;
      handover = found.enter(site, Threads.currentId(), nested);
    }
    if (nested) {
      return Path.NESTED;
    }
    // A monitor that had no watch may only have looked held, for being inflated.
    contended |= blockedNanos >= CONTENDED_NANOS;
    if (wait == null && (contended || (type.sharedWithJdk && !unlockedOnArrival))) {
      blockedNanos = start == UNTIMED ? 0 : System.nanoTime() - start;
      contended |= blockedNanos >= CONTENDED_NANOS;
    }
    return contended ? Path.CONTENDED : Path.JVM;
  }

  /** As {@link #enter}, for a thread that holds the monitor and was not seen to arrive. */
  int enterUnannounced(Site site, Object lock, WeakTable<Object, Watch> watches) {
    Watch found = open(lock, watches);
    long self = Threads.currentId();
    boolean again = found.isHeldBy(self);
    handover = found.enter(site, self, again);
    return again ? Path.NESTED : Path.JVM;
  }

  /** A wait is likely to bring a second thread, so the object's watch takes over now. */
  @Nullable Watch findForWait(
      Object lock, WeakTable<Object, Watch> watches, @Nullable Family fields) {
    if (fields == null || LastHolder.isWatched(lock, fields)) {
      return find(lock, watches);
    }
    Watch opened = open(lock, watches);
    LastHolder.handTo(opened, lock, fields);
    opened.resume(1, Threads.currentId(), opened.holdingSite);
    return opened;
  }

  void beginWait(@Nullable Watch found) {
    siteBeforeWait = found == null ? null : found.holdingSite;
    depthBeforeWait = found == null ? 0 : found.suspend();
  }

  /** Returns whether the object is watched, as it is once application code has locked it. */
  boolean endWait(Object lock, WeakTable<Object, Watch> watches) {
    Watch found = find(lock, watches);
    if (found != null) {
      found.resume(depthBeforeWait, Threads.currentId(), siteBeforeWait);
    }
    depthBeforeWait = 0;
    return found != null;
  }

  private Watch open(Object lock, WeakTable<Object, Watch> watches) {
    Watch found = find(lock, watches);
    if (found == null) {
      Shortage.requireHeap();
      Carriers.pin();
      try {
        found = watches.putIfAbsent(lock, new Watch(lock, lastHolderUnderAlgorithm(lock)));
      } finally {
        Carriers.unpin();
      }
    }
    if (found != latest) {
      earlier = latest;
      latest = found;
    }
    return found;
  }

  @Nullable Watch find(Object lock, WeakTable<Object, Watch> watches) {
    if (latest != null && latest.refersTo(lock)) {
      return latest;
    }
    return earlier != null && earlier.refersTo(lock) ? earlier : watches.find(lock);
  }

  /** An object that was handed back to the JVM has a history. */
  private static long lastHolderUnderAlgorithm(Object lock) {
    LockKind kind = LockKind.of(lock.getClass());
    Object holder = kind.findHolder(lock);
    return holder == null
        ? 0
        : Memory.UNSAFE.getLong(holder, kind.family.lastHolder) & LastHolder.THREAD;
  }
}
