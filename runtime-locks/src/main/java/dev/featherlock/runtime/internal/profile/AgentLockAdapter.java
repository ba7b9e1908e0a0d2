package dev.featherlock.runtime.internal.profile;

import static dev.featherlock.runtime.internal.profile.LastHolder.THREAD;
import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.events.FlightEvents;
import dev.featherlock.runtime.internal.events.HolderLookup;
import dev.featherlock.runtime.internal.events.Path;
import dev.featherlock.runtime.internal.events.Transition;
import dev.featherlock.runtime.internal.profile.ContendedLock.Wait;
import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.storage.Site;
import dev.featherlock.runtime.internal.vm.ObjectHeader;
import dev.featherlock.runtime.internal.vm.Owners;
import dev.featherlock.runtime.internal.vm.Threads;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Stable;
import org.jspecify.annotations.Nullable;

/**
 * Turns the events of the agent's own locks into counts and waits. An event that meets the end of
 * the stack or the heap goes uncounted, and is reported to {@link DroppedEvents}.
 */
final class AgentLockAdapter extends FlightEvents {
  private static final Object ON_JVM_MONITOR = new Object();

  @Stable private final CounterRegistry registry;
  @Stable private final WaitRecorder waits;
  private final JvmMonitorAdapter jvmMonitors;

  AgentLockAdapter(CounterRegistry registry, WaitRecorder waits, JvmMonitorAdapter jvmMonitors) {
    this.registry = registry;
    this.waits = waits;
    this.jvmMonitors = jvmMonitors;
  }

  /** This has no handler, of which every site would get a copy. The caller's covers it anyway. */
  @Override
  @ForceInline
  public void acquired(Site site, Object lock, Object record, Domain domain, int path) {
    long self = Threads.currentId();
    long last = UNSAFE.getLong(record, domain.lastHolder) & THREAD;
    // An object that its constructor has reserved has had no holder yet.
    boolean noHandOver =
        last == self || path == Path.NESTED || (last == 0 && path == Path.RESERVED);
    CachedCounters usual = noHandOver ? CounterCache.usual(site, lock) : null;
    if (usual == null || !usual.striped().tryIncrement(self, path)) {
      acquiredUnusually(site, lock, record, domain, path);
    } else if (path != Path.NESTED) {
      UNSAFE.putLong(record, domain.lastHolder, self | site.mark);
    }
  }

  @DontInline
  private void acquiredUnusually(Site site, Object lock, Object record, Domain domain, int path) {
    try {
      // The lock that we hold orders these accesses.
      long self = Threads.currentId();
      long last = UNSAFE.getLong(record, domain.lastHolder) & THREAD;
      if (path != Path.NESTED) {
        UNSAFE.putLong(record, domain.lastHolder, self | site.mark);
      }
      CounterCache.find(site, lock, registry)
          .count(path, last != self && last != 0 && path != Path.NESTED);
      // This lets a report name the thread as a holder, even if it is a virtual one.
      boolean unused = DroppedEvents.heapIsShort() || Owners.enrol(self);
    } catch (VirtualMachineError uncounted) {
      DroppedEvents.caught = uncounted;
    }
  }

  /** Whatever time the thread has been blocked since its last acquisition belongs to this one. */
  @Override
  public void acquiredSlowly(Site site, Object lock, Object record, Domain domain, int path) {
    long nanos = 0;
    try {
      nanos = MonitorEntry.current().takePendingNanos();
    } catch (VirtualMachineError untimed) {
      DroppedEvents.caught = untimed;
    }
    int served = nanos > 0 ? Path.CONTENDED : path;
    acquired(site, lock, record, domain, served);
    try {
      if (served == Path.CONTENDED) {
        waits.recordOwn(CounterCache.find(site, lock, registry).counters(), nanos);
      }
    } catch (VirtualMachineError uncounted) {
      DroppedEvents.caught = uncounted;
    }
  }

  @Override
  public @Nullable Object blocking(
      Site site, Object lock, Object record, Domain domain, HolderLookup holders) {
    Object flightEvent = super.blocking(site, lock, record, domain, holders);
    if (!site.inApplication) {
      return flightEvent;
    }
    try {
      long since = System.nanoTime();
      DroppedEvents.requireHeap();
      SiteCounters waiter = CounterCache.findForWait(site, lock, registry).counters();
      Wait wait =
          waits.begin(
              new AgentLock(lock, waiter.label, record, domain, holders), waiter, since, false);
      wait.flightEvent = flightEvent;
      return wait;
    } catch (VirtualMachineError uncounted) {
      DroppedEvents.caught = uncounted;
      return flightEvent;
    }
  }

  @Override
  public Object blockingOnJvmMonitor(Site site, Object lock) {
    jvmMonitors.arriving(site, lock, false);
    return ON_JVM_MONITOR;
  }

  @Override
  public void unblocked(Object blocking, Object lock, boolean acquired) {
    if (blocking == ON_JVM_MONITOR) {
      jvmMonitors.cancelArrival();
      return;
    }
    Object flightEvent = blocking;
    if (blocking instanceof Wait wait) {
      flightEvent = wait.flightEvent;
      try {
        long nanos = waits.end(wait, acquired);
        MonitorEntry.current().pendingNanos += acquired ? Math.max(0, nanos) : 0;
      } catch (VirtualMachineError uncounted) {
        DroppedEvents.caught = uncounted;
      }
    }
    if (flightEvent != null) {
      super.unblocked(flightEvent, lock, acquired);
    }
  }

  @Override
  public void releasing(Object lock, Object record, Domain domain) {
    try {
      waits.releasing(waits.find(lock));
    } catch (VirtualMachineError unattributed) {
      // The next holder attributes the time instead.
      DroppedEvents.caught = unattributed;
    }
  }

  /** The state is the mark of the site that took the lock. */
  @Override
  public long waiting(Object lock, @Nullable Object record, Domain domain) {
    if (record == null) {
      jvmMonitors.waiting(lock);
      return 0;
    }
    releasing(lock, record, domain);
    return UNSAFE.getLong(record, domain.lastHolder) & ~THREAD;
  }

  @Override
  public void waited(Object lock, @Nullable Object record, Domain domain, long mark, long nanos) {
    try {
      if (record != null) {
        // Getting the lock back is no acquisition, so the last holder stays, but the site is ours.
        long last = UNSAFE.getLong(record, domain.lastHolder) & THREAD;
        UNSAFE.putLong(record, domain.lastHolder, last | mark);
      }
      // The JDK's waits come here too. Those on locks that the application never took don't count.
      ClassProfile type = registry.findClassOf(lock);
      if (type != null && (record != null || jvmMonitors.waited(lock, type))) {
        type.label.waited.add(nanos);
      }
    } catch (VirtualMachineError uncounted) {
      DroppedEvents.caught = uncounted;
    }
  }

  /**
   * Each of the two locks keeps its own last holder, and the next hand-over may be on the other.
   */
  @Override
  public void modeChanged(Object lock, Object record, Domain domain, boolean handedBack) {
    try {
      ClassProfile type = ObjectHeader.hashOfHeld(lock) == 0 ? null : registry.findClassOf(lock);
      MonitorShadow shadow = type == null || type.shadows == null ? null : type.shadows.find(lock);
      long last = UNSAFE.getLong(record, domain.lastHolder) & THREAD;
      if (shadow != null
          && !handedBack
          && (record != lock || LastHolder.isShadowed(record, domain))) {
        UNSAFE.putLong(record, domain.lastHolder, shadow.lastHolder);
      } else if (shadow != null && handedBack && last != 0) {
        shadow.lastHolder = last;
      }
    } catch (VirtualMachineError notCopied) {
      // One hand-over may be miscounted.
      DroppedEvents.caught = notCopied;
    }
  }

  @Override
  public void transition(Transition transition, Object record) {
    try {
      if (transition == Transition.REVOCATION) {
        registry.labelOfRecord(record).revocations.getAndIncrement();
      } else if (transition == Transition.INFLATION) {
        registry.labelOfRecord(record).inflations.getAndIncrement();
      } else if (transition == Transition.DEFLATION) {
        registry.labelOfRecord(record).deflations.getAndIncrement();
      }
    } catch (VirtualMachineError uncounted) {
      DroppedEvents.caught = uncounted;
    }
  }

  private final class AgentLock extends ContendedLock {
    private final Object record;
    private final Domain domain;
    private final HolderLookup holders;

    AgentLock(
        Object lock, LabelCounters label, Object record, Domain domain, HolderLookup holders) {
      super(lock, label);
      this.record = record;
      this.domain = domain;
      this.holders = holders;
    }

    @Override
    long holderId() {
      return holders.holderId(record, domain);
    }

    @Override
    @Nullable SiteCounters holdingPlace() {
      Site site = LastHolder.siteOf(UNSAFE.getLongOpaque(record, domain.lastHolder));
      return site == null ? null : CounterCache.findForWait(site, lock, registry).counters();
    }
  }
}
