package dev.featherlock.runtime.internal.profile;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.events.Path;
import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.storage.Site;
import dev.featherlock.runtime.internal.storage.WeakTable;
import dev.featherlock.runtime.internal.vm.ObjectHeader;
import dev.featherlock.runtime.internal.vm.Threads;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Stable;
import org.jspecify.annotations.Nullable;

/**
 * Turns the application's uses of the JVM's monitor into counts and waits. Rewritten code reports
 * its arrival before {@code monitorenter}, its entry after it, and most of its exits.
 *
 * <p>No method throws. An event that meets the end of the stack or the heap goes uncounted, and is
 * reported to {@link DroppedEvents}. The first three methods are not forced inline: C2 inlines them
 * as hot, and C1 spares each site a copy.
 */
public final class JvmMonitorAdapter {
  final UndecidedEntries undecided;
  @Stable private final CounterRegistry registry;
  @Stable private final WaitRecorder waits;

  JvmMonitorAdapter(CounterRegistry registry, WaitRecorder waits) {
    this.registry = registry;
    this.waits = waits;
    undecided = new UndecidedEntries(registry, waits);
  }

  /** The current thread, which may hold the agent's lock of the object, is about to enter. */
  public void arriving(Site site, Object lock, boolean holdsAgentLock) {
    try {
      CachedCounters usual = CounterCache.usual(site, lock);
      if (usual == null
          || holdsAgentLock
          || !isAlone(lock, usual)
          || !ObjectHeader.isUnlocked(lock)) {
        arrivingUnusually(site, lock, holdsAgentLock);
      }
    } catch (VirtualMachineError uncounted) {
      DroppedEvents.caught = uncounted;
    }
  }

  /** The current thread has entered the monitor that it last arrived at. */
  public void entered(Site site, Object lock) {
    try {
      CachedCounters usual = CounterCache.usual(site, lock);
      if (usual == null || !countIfAlone(site, lock, usual)) {
        enteredUnusually(site, lock);
      }
    } catch (VirtualMachineError uncounted) {
      DroppedEvents.caught = uncounted;
    }
  }

  /** The current thread is about to exit the monitor. Some exits go unreported. */
  public void leaving(Site site, Object lock) {
    try {
      CachedCounters usual = CounterCache.usual(site, lock);
      Domain fields = usual == null ? null : usual.type().fields;
      if (fields == null || LastHolder.isShadowed(lock, fields)) {
        leavingUnusually(site, lock);
      }
    } catch (VirtualMachineError unreported) {
      DroppedEvents.caught = unreported;
    }
  }

  /** Whether no other thread has used the object, which then needs no {@link MonitorShadow}. */
  @ForceInline
  private static boolean isAlone(Object lock, CachedCounters cached) {
    Domain fields = cached.type().fields;
    return fields != null && LastHolder.isPrivateTo(Threads.currentId(), lock, fields);
  }

  @ForceInline
  private static boolean countIfAlone(Site site, Object lock, CachedCounters cached) {
    Domain fields = cached.type().fields;
    if (fields == null || !isAlone(lock, cached)) {
      return false;
    }
    long self = Threads.currentId();
    UNSAFE.putLong(lock, fields.lastHolder, self | site.mark);
    cached.striped().increment(self, Path.JVM);
    return true;
  }

  @DontInline
  private void arrivingUnusually(Site site, Object lock, boolean holdsAgentLock) {
    CachedCounters cached = CounterCache.find(site, lock, registry);
    if (!holdsAgentLock && isAlone(lock, cached) && !Thread.holdsLock(lock)) {
      return;
    }
    MonitorEntry entry = MonitorEntry.current();
    endWait(entry);
    MonitorShadow held = entry.arrive(lock, cached, holdsAgentLock);
    if (held != null) {
      DroppedEvents.requireHeap();
      SiteCounters waiter = CounterCache.findForWait(site, lock, registry).counters();
      entry.queued =
          waits.begin(new JvmMonitor(lock, waiter.label, held), waiter, entry.arrivalNanos, false);
    }
  }

  @DontInline
  private void enteredUnusually(Site site, Object lock) {
    try {
      CachedCounters cached = CounterCache.find(site, lock, registry);
      if (countIfAlone(site, lock, cached)) {
        return;
      }
      MonitorEntry entry = MonitorEntry.current();
      CachedCounters arrival = entry.arrivedAt;
      if (arrival == null || !arrival.type().describes(lock)) {
        if (cached.type().fields == null) {
          cached.count(Path.JVM, false);
          return;
        }
        entry.arriveLate();
      }
      boolean wasQueued = entry.queued != null;
      int path = entry.enter(site, lock, cached.type(), wasQueued, endWait(entry));
      long pending = entry.takePendingNanos();
      if (path != Path.CONTENDED && pending <= 0) {
        cached.count(path, entry.handover);
        return;
      }
      long nanos = path == Path.CONTENDED ? entry.blockedNanos : 0;
      CachedCounters waiter = CounterCache.findForWait(site, lock, registry);
      waiter.count(Path.CONTENDED, entry.handover);
      waits.recordOwn(waiter.counters(), nanos + pending);
      Site holder = entry.unattributedHolder;
      if (holder != null) {
        waits.recordCause(CounterCache.findForWait(holder, lock, registry).counters(), nanos);
      }
    } catch (VirtualMachineError uncounted) {
      // A wait that is not ended would show as a stall.
      DroppedEvents.caught = uncounted;
      cancelArrival();
    }
  }

  /** The current thread has entered a method that is still synchronized, without arriving. */
  @DontInline
  public void enteredUnannounced(Site site, Object lock) {
    try {
      CachedCounters cached = CounterCache.find(site, lock, registry);
      WeakTable<Object, MonitorShadow> shadows = cached.type().shadows;
      MonitorEntry entry = MonitorEntry.current();
      int path = shadows == null ? Path.JVM : entry.enterUnannounced(site, lock, shadows);
      boolean handover = shadows != null && entry.handover;
      if (handover && undecided.areExpected()) {
        cached.striped().increment(Threads.currentId(), SiteCounters.HANDOVER);
        cached.counters().undecided.addUndecided();
      } else {
        cached.count(path, handover);
      }
    } catch (VirtualMachineError uncounted) {
      DroppedEvents.caught = uncounted;
    }
  }

  /**
   * The monitor that the current thread last arrived at has turned out not to be the object's lock.
   * Any wait for it counts towards the thread's next acquisition.
   */
  public void cancelArrival() {
    try {
      MonitorEntry entry = MonitorEntry.current();
      entry.pendingNanos += endWait(entry);
    } catch (VirtualMachineError unreported) {
      // The thread's next arrival ends the wait.
      DroppedEvents.caught = unreported;
    }
  }

  /**
   * Forgets the thread's last arrival, ends any wait that it began, and returns how long that was.
   */
  private long endWait(MonitorEntry entry) {
    ContendedLock.Wait wait = entry.queued;
    entry.queued = null;
    entry.arrivedAt = null;
    return wait == null ? 0 : waits.end(wait, true);
  }

  @DontInline
  private void leavingUnusually(Site site, Object lock) {
    ClassProfile type = CounterCache.find(site, lock, registry).type();
    Domain fields = type.fields;
    if (type.shadows != null && (fields == null || LastHolder.isShadowed(lock, fields))) {
      MonitorShadow shadow = MonitorEntry.current().find(lock, type.shadows);
      if (shadow != null) {
        releaseIfOutermost(lock, shadow);
        shadow.leave();
      }
    }
  }

  /** The current thread is about to give up the monitor in {@code Object.wait}. */
  void waiting(Object lock) {
    try {
      ClassProfile type = registry.findClassOf(lock);
      if (type != null && type.shadows != null) {
        MonitorEntry entry = MonitorEntry.current();
        MonitorShadow shadow = entry.findForWait(lock, type.shadows, type.fields);
        if (shadow != null) {
          releaseIfOutermost(lock, shadow);
        }
        entry.beginWait(shadow);
      }
    } catch (VirtualMachineError unreported) {
      DroppedEvents.caught = unreported;
    }
  }

  /** The thread has the monitor back. Returns false if the application has never locked it. */
  boolean waited(Object lock, ClassProfile type) {
    return type.shadows == null || MonitorEntry.current().endWait(lock, type.shadows);
  }

  private void releaseIfOutermost(Object lock, MonitorShadow shadow) {
    if (shadow.isOutermost()) {
      waits.releasing(waits.find(lock, shadow.hash));
    }
  }

  private final class JvmMonitor extends ContendedLock {
    private final MonitorShadow shadow;

    JvmMonitor(Object lock, LabelCounters label, MonitorShadow shadow) {
      super(lock, label);
      this.shadow = shadow;
    }

    @Override
    long holderId() {
      // If nothing has changed yet, the holder is one that entered before the shadow was made.
      return MonitorShadow.isHeld(shadow.changes()) || shadow.changes() == 0 ? shadow.holderId : 0;
    }

    @Override
    @Nullable SiteCounters holdingPlace() {
      Site site = shadow.holdingSite;
      return site == null ? null : CounterCache.findForWait(site, lock, registry).counters();
    }
  }
}
