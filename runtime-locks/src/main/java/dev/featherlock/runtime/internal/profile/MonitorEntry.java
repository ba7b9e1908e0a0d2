package dev.featherlock.runtime.internal.profile;

import dev.featherlock.runtime.internal.events.Path;
import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.storage.LockedClass;
import dev.featherlock.runtime.internal.storage.Site;
import dev.featherlock.runtime.internal.storage.WeakTable;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.Memory;
import dev.featherlock.runtime.internal.vm.ObjectHeader;
import dev.featherlock.runtime.internal.vm.Owners;
import dev.featherlock.runtime.internal.vm.Threads;
import org.jspecify.annotations.Nullable;

/**
 * Works out how the current thread's entry to a JVM monitor went, since the JVM does not say:
 * whether it was nested, contended or a hand-over. Each thread has one instance.
 */
final class MonitorEntry {
  /*
   * An acquisition is nested if the JVM says that the thread holds the monitor. It is contended if
   * the object's MonitorShadow showed another holder on arrival, or had one between arrival and
   * entry.
   *
   * Holders in the JDK's own code leave no trace in a MonitorShadow, and the JDK's objects have
   * none. There the evidence is a header that was not plainly unlocked, and an entry that then took
   * long.
   *
   * The clock is read only when there is a chance of contention.
   */

  /** Entering a free monitor is quicker than this, even in the interpreter. */
  static final long CONTENDED_NANOS = 5_000;

  private static final long UNTIMED = 0;
  private static final ThreadLocal<MonitorEntry> CURRENT = new ThreadLocal<>();

  /** The counters for the object that the thread has arrived at and not yet entered. */
  @Nullable CachedCounters arrivedAt;

  /** Whether the last entry was a hand-over. */
  boolean handover;

  /** How long the last entry took, if it was contended. */
  long blockedNanos;

  /**
   * The site that held the monitor before the last entry, if that entry was contended and its wait
   * was not recorded as it happened.
   */
  @Nullable Site unattributedHolder;

  /** Whether the thread is looking at its own stack, which may itself wait for a lock. */
  boolean walking;

  /** Time that the thread was blocked, and that counts towards its next acquisition. */
  long pendingNanos;

  /** The wait that began at the last arrival, if that found another holder. */
  ContendedLock.@Nullable Wait queued;

  /** When the thread arrived, if there was a chance of contention. */
  long arrivalNanos;

  private @Nullable Site siteBeforeWait;
  private @Nullable MonitorShadow shadow;
  private long changesOnArrival;

  private boolean unlockedOnArrival;
  private boolean nested;
  private int depthBeforeWait;

  // The last two shadows entered. Hashing a locked object is slow, and most exits are from these.
  private @Nullable MonitorShadow latest;
  private @Nullable MonitorShadow earlier;

  private MonitorEntry() {}

  static MonitorEntry current() {
    if (DroppedEvents.heapIsShort() && ThreadLocals.lacks(CURRENT)) {
      DroppedEvents.requireHeap();
    }
    MonitorEntry entry = CURRENT.get();
    if (entry == null) {
      DroppedEvents.requireHeap();
      entry = new MonitorEntry();
      CURRENT.set(entry);
      // This lets a report name the thread as a holder, even if it is a virtual one.
      boolean unused = Owners.enrol(Threads.currentId());
    }
    return entry;
  }

  /**
   * Comes before {@code monitorenter}.
   *
   * @param holdsAgentLock whether the thread holds the algorithm's lock for this object
   * @return the object's shadow, if that shows another holder
   */
  @Nullable MonitorShadow arrive(Object lock, CachedCounters cached, boolean holdsAgentLock) {
    ClassProfile type = cached.type();
    WeakTable<Object, MonitorShadow> shadows = type.shadows;
    unlockedOnArrival = ObjectHeader.isUnlocked(lock);
    nested = holdsAgentLock || (!unlockedOnArrival && Thread.holdsLock(lock));
    Domain fields = type.fields;
    boolean alone = fields != null && nested && !LastHolder.isShadowed(lock, fields);
    if (fields != null && alone) {
      LastHolder.setNesting(lock, fields, true);
    }
    MonitorShadow found = shadows == null || alone ? null : open(lock, shadows);
    shadow = found;
    changesOnArrival = found == null ? 0 : found.changes();
    boolean heldWithoutShadow =
        found != null
            && fields != null
            && !unlockedOnArrival
            && !LastHolder.isShadowed(lock, fields);
    if (found != null && fields != null && heldWithoutShadow) {
      LastHolder.show(lock, fields, found);
    }
    boolean mayBlock =
        (found != null && !found.isPrivateTo(Threads.currentId()))
            || (!unlockedOnArrival
                && (type.sharedWithJdk
                    || heldWithoutShadow
                    || MonitorShadow.isHeld(changesOnArrival)));
    arrivalNanos = mayBlock && !nested ? System.nanoTime() | 1 : UNTIMED;
    arrivedAt = cached;
    return !nested
            && !unlockedOnArrival
            && (heldWithoutShadow || MonitorShadow.isHeld(changesOnArrival))
        ? found
        : null;
  }

  /** Makes up for an arrival that went unreported, since the thread seemed to be the only one. */
  void arriveLate() {
    shadow = null;
    nested = false;
    unlockedOnArrival = true;
    arrivalNanos = UNTIMED;
  }

  long takePendingNanos() {
    long nanos = pendingNanos;
    pendingNanos = 0;
    return nanos;
  }

  /**
   * Comes after {@code monitorenter}, and returns the {@link Path}.
   *
   * @param wasQueued whether a wait was recorded from the arrival on
   * @param queuedNanos how long that wait was
   */
  int enter(Site site, Object lock, ClassProfile type, boolean wasQueued, long queuedNanos) {
    arrivedAt = null;
    MonitorShadow found = shadow;
    boolean contended = false;
    long start = arrivalNanos;
    handover = false;
    blockedNanos = queuedNanos;
    Domain fields = type.fields;
    if (fields != null && type.shadows != null) {
      if (found == null && nested) {
        LastHolder.setNesting(lock, fields, false);
        return Path.NESTED;
      }
      // There was no shadow on arrival, so another thread has entered since.
      contended = found == null;
      found = found != null ? found : open(lock, type.shadows);
      LastHolder.handTo(found, lock, fields);
    }
    unattributedHolder = !wasQueued && found != null ? found.holdingSite : null;
    if (found != null) {
      contended |=
          found.changes() != changesOnArrival
              || (MonitorShadow.isHeld(changesOnArrival) && !unlockedOnArrival);
      start = start == UNTIMED ? found.sharedSince() : start;
      handover = found.enter(site, Threads.currentId(), nested);
    }
    if (nested) {
      return Path.NESTED;
    }
    // A monitor that had no shadow may have looked held only because it was inflated.
    contended |= blockedNanos >= CONTENDED_NANOS;
    if (!wasQueued && (contended || (type.sharedWithJdk && !unlockedOnArrival))) {
      blockedNanos = start == UNTIMED ? 0 : System.nanoTime() - start;
      contended |= blockedNanos >= CONTENDED_NANOS;
    }
    return contended ? Path.CONTENDED : Path.JVM;
  }

  /** Like {@link #enter}, for a thread that holds the monitor and was not seen to arrive. */
  int enterUnannounced(Site site, Object lock, WeakTable<Object, MonitorShadow> shadows) {
    MonitorShadow found = open(lock, shadows);
    long self = Threads.currentId();
    boolean again = found.isHeldBy(self);
    handover = found.enter(site, self, again);
    return again ? Path.NESTED : Path.JVM;
  }

  /**
   * Returns the object's shadow, if any. A wait is likely to bring a second thread, so an object
   * with lock fields gets its shadow now.
   */
  @Nullable MonitorShadow findForWait(
      Object lock, WeakTable<Object, MonitorShadow> shadows, @Nullable Domain fields) {
    if (fields == null || LastHolder.isShadowed(lock, fields)) {
      return find(lock, shadows);
    }
    MonitorShadow opened = open(lock, shadows);
    LastHolder.handTo(opened, lock, fields);
    opened.resume(1, Threads.currentId(), opened.holdingSite);
    return opened;
  }

  void beginWait(@Nullable MonitorShadow found) {
    siteBeforeWait = found == null ? null : found.holdingSite;
    depthBeforeWait = found == null ? 0 : found.suspend();
  }

  /** Returns whether the object has a shadow, as it has once application code has locked it. */
  boolean endWait(Object lock, WeakTable<Object, MonitorShadow> shadows) {
    MonitorShadow found = find(lock, shadows);
    if (found != null) {
      found.resume(depthBeforeWait, Threads.currentId(), siteBeforeWait);
    }
    depthBeforeWait = 0;
    return found != null;
  }

  private MonitorShadow open(Object lock, WeakTable<Object, MonitorShadow> shadows) {
    MonitorShadow found = find(lock, shadows);
    if (found == null) {
      DroppedEvents.requireHeap();
      Carriers.pin();
      try {
        found = shadows.putIfAbsent(lock, new MonitorShadow(lock, lastHolderUnderAlgorithm(lock)));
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

  @Nullable MonitorShadow find(Object lock, WeakTable<Object, MonitorShadow> shadows) {
    if (latest != null && latest.refersTo(lock)) {
      return latest;
    }
    return earlier != null && earlier.refersTo(lock) ? earlier : shadows.find(lock);
  }

  /**
   * Returns the last holder of the algorithm's lock, for an object that was handed back; or zero.
   */
  private static long lastHolderUnderAlgorithm(Object lock) {
    LockedClass lockedClass = LockedClass.of(lock.getClass());
    Object record = lockedClass.findRecord(lock);
    return record == null
        ? 0
        : Memory.UNSAFE.getLong(record, lockedClass.domain.lastHolder) & LastHolder.THREAD;
  }
}
