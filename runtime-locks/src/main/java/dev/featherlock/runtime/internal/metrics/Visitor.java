package dev.featherlock.runtime.internal.metrics;

import dev.featherlock.runtime.internal.storage.LockKind;
import dev.featherlock.runtime.internal.storage.WeakTable;
import dev.featherlock.runtime.internal.vm.Memory;
import dev.featherlock.runtime.internal.vm.ObjectHeader;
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
  private static final long CONTENDED_NANOS = 5_000;

  private static final long UNTIMED = 0;
  private static final ThreadLocal<Visitor> CURRENT = new ThreadLocal<>();

  /** The route for the object that the thread has arrived at and not yet entered. */
  @Nullable Route arrivedAt;

  /** Whether the last entry was a hand-over. */
  boolean handover;

  /** How long the last entry took, if it was contended. */
  long blockedNanos;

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
    Visitor visitor = CURRENT.get();
    if (visitor == null) {
      visitor = new Visitor();
      CURRENT.set(visitor);
    }
    return visitor;
  }

  /**
   * Comes before {@code monitorenter}.
   *
   * @param holdsFeatherlock whether the thread holds the algorithm's lock for this object
   */
  void arrive(Object lock, Route route, boolean holdsFeatherlock) {
    arrivedAt = null;
    LockedClass type = route.type();
    WeakTable<Object, Watch> watches = type.watches;
    Watch found = watches == null ? null : open(lock, watches);
    watch = found;
    turnsOnArrival = found == null ? 0 : found.turns();
    unlockedOnArrival = ObjectHeader.isUnlocked(lock);
    nested = holdsFeatherlock || (!unlockedOnArrival && Thread.holdsLock(lock));
    boolean mayBlock =
        (found != null && !found.isPrivateTo(Threads.currentId()))
            || (!unlockedOnArrival && (type.sharedWithJdk || Watch.isHeld(turnsOnArrival)));
    arrivalNanos = mayBlock && !nested ? System.nanoTime() | 1 : UNTIMED;
    arrivedAt = route;
  }

  /** Comes after {@code monitorenter}, and returns the {@link Path}. */
  int enter(LockedClass type) {
    arrivedAt = null;
    Watch found = watch;
    boolean contended = false;
    long start = arrivalNanos;
    handover = false;
    if (found != null) {
      contended =
          found.turns() != turnsOnArrival || (Watch.isHeld(turnsOnArrival) && !unlockedOnArrival);
      start = start == UNTIMED ? found.sharedSince() : start;
      handover = found.enter(Threads.currentId(), nested);
    }
    if (nested) {
      return Path.NESTED;
    }
    if (contended || (type.sharedWithJdk && !unlockedOnArrival)) {
      blockedNanos = start == UNTIMED ? 0 : System.nanoTime() - start;
      contended |= blockedNanos >= CONTENDED_NANOS;
    }
    return contended ? Path.CONTENDED : Path.JVM;
  }

  /** As {@link #enter}, for a thread that holds the monitor and was not seen to arrive. */
  int enterUnannounced(Object lock, WeakTable<Object, Watch> watches) {
    Watch found = open(lock, watches);
    long self = Threads.currentId();
    boolean again = found.isHeldBy(self);
    handover = found.enter(self, again);
    return again ? Path.NESTED : Path.JVM;
  }

  void leave(Object lock, WeakTable<Object, Watch> watches) {
    Watch found = find(lock, watches);
    if (found != null) {
      found.leave();
    }
  }

  void beginWait(Object lock, WeakTable<Object, Watch> watches) {
    Watch found = find(lock, watches);
    depthBeforeWait = found == null ? 0 : found.suspend();
  }

  /** Returns whether the object is watched, as it is once application code has locked it. */
  boolean endWait(Object lock, WeakTable<Object, Watch> watches) {
    Watch found = find(lock, watches);
    if (found != null) {
      found.resume(depthBeforeWait);
    }
    depthBeforeWait = 0;
    return found != null;
  }

  private Watch open(Object lock, WeakTable<Object, Watch> watches) {
    Watch found = find(lock, watches);
    if (found == null) {
      found = watches.putIfAbsent(lock, new Watch(lock, lastHolderUnderAlgorithm(lock)));
    }
    if (found != latest) {
      earlier = latest;
      latest = found;
    }
    return found;
  }

  private @Nullable Watch find(Object lock, WeakTable<Object, Watch> watches) {
    if (latest != null && latest.refersTo(lock)) {
      return latest;
    }
    return earlier != null && earlier.refersTo(lock) ? earlier : watches.find(lock);
  }

  /** An object that was handed back to the JVM has a history. */
  private static long lastHolderUnderAlgorithm(Object lock) {
    LockKind kind = LockKind.of(lock.getClass());
    Object holder = kind.findHolder(lock);
    return holder == null ? 0 : Memory.UNSAFE.getLong(holder, kind.family.lastHolder);
  }
}
