package dev.featherlock.runtime.internal.metrics;

import static dev.featherlock.runtime.internal.metrics.LastHolder.THREAD;
import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.storage.Family;
import dev.featherlock.runtime.internal.storage.Site;
import dev.featherlock.runtime.internal.storage.WeakTable;
import dev.featherlock.runtime.internal.vm.ObjectHeader;
import dev.featherlock.runtime.internal.vm.Owners;
import dev.featherlock.runtime.internal.vm.Threads;
import java.util.List;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Stable;
import org.jspecify.annotations.Nullable;

/**
 * The meter that counts. An event that meets the end of the stack or the heap goes uncounted, and
 * is reported to {@link Shortage}.
 */
final class CountingMeter extends Meter {
  @Stable final Ledger ledger = new Ledger();

  /** Not a constructor, whose caller a verifier would load this class for. */
  static Meter create() {
    return new CountingMeter();
  }

  @Override
  List<Label> labels() {
    return ledger.labels();
  }

  /** Has no handler, which every site would get a copy of: the caller's covers this call anyway. */
  @Override
  @ForceInline
  public void acquired(Site site, Object lock, Object holder, Family family, int path) {
    if (path == Path.NESTED
        || (UNSAFE.getLong(holder, family.lastHolder) & THREAD) == Threads.currentId()) {
      acquiredAgain(site, lock, holder, family, path);
    } else {
      acquiredUnusually(site, lock, holder, family, path);
    }
  }

  @Override
  @ForceInline
  public void acquiredAgain(Site site, Object lock, Object holder, Family family, int path) {
    long self = Threads.currentId();
    Route usual = SiteTallies.usualRoute(site, lock);
    if (usual == null || !usual.cells().tryIncrement(self, path)) {
      acquiredUnusually(site, lock, holder, family, path);
    } else if (path != Path.NESTED) {
      UNSAFE.putLong(holder, family.lastHolder, self | site.mark);
    }
  }

  @DontInline
  private void acquiredUnusually(Site site, Object lock, Object holder, Family family, int path) {
    try {
      // The lock that we hold orders these accesses.
      long self = Threads.currentId();
      long last = UNSAFE.getLong(holder, family.lastHolder) & THREAD;
      if (path != Path.NESTED) {
        UNSAFE.putLong(holder, family.lastHolder, self | site.mark);
      }
      count(route(site, lock), path, last != self && last != 0 && path != Path.NESTED);
      // So that a report can name this thread as a holder, even if it is a virtual one.
      boolean unused = Shortage.ofHeap() || Owners.enrol(self);
    } catch (VirtualMachineError uncounted) {
      Shortage.caught = uncounted;
    }
  }

  @Override
  public @Nullable Object blocking(
      Site site, Object lock, Object holder, Family family, Holders holders) {
    try {
      long since = System.nanoTime();
      Shortage.requireHeap();
      Tally tally = routeOfWait(site, lock).tally();
      Jam jam = new OfFeatherlock(lock, tally.label, holder, family, holders);
      return Jams.join(jam, tally, since, false);
    } catch (VirtualMachineError uncounted) {
      Shortage.caught = uncounted;
      return null;
    }
  }

  @Override
  public long unblocked(@Nullable Object blocking, boolean acquired) {
    try {
      return blocking instanceof Jam.Wait wait ? Jams.leave(wait, acquired) : 0;
    } catch (VirtualMachineError uncounted) {
      Shortage.caught = uncounted;
      return 0;
    }
  }

  @Override
  public long releasing(Object lock, Object holder, Family family) {
    long site = 0;
    try {
      site = UNSAFE.getLong(holder, family.lastHolder) & ~THREAD;
      Jam jam = Jams.of(lock);
      Tally place = jam == null ? null : jam.source.holdingPlace();
      if (jam != null && place != null) {
        Jams.pay(jam, place);
      }
    } catch (VirtualMachineError unpaid) {
      // The next holder charges it.
      Shortage.caught = unpaid;
    }
    return site;
  }

  /** Getting the lock back is no acquisition, so the last holder stays; but the place is ours. */
  @Override
  public void resumed(Object holder, Family family, long released) {
    try {
      long last = UNSAFE.getLong(holder, family.lastHolder) & THREAD;
      UNSAFE.putLong(holder, family.lastHolder, last | released);
    } catch (VirtualMachineError unmarked) {
      Shortage.caught = unmarked;
    }
  }

  /** Each lock keeps its own last holder, and the next hand-over may be on the other. */
  @Override
  public void moved(Object lock, Object holder, Family family, boolean toJvm) {
    try {
      LockedClass type = ObjectHeader.hashOfHeld(lock) == 0 ? null : ledger.findClassOf(lock);
      Watch watch = type == null || type.watches == null ? null : type.watches.find(lock);
      long last = UNSAFE.getLong(holder, family.lastHolder) & THREAD;
      if (watch != null && !toJvm && (holder != lock || LastHolder.isWatched(holder, family))) {
        UNSAFE.putLong(holder, family.lastHolder, watch.lastHolder);
      } else if (watch != null && toJvm && last != 0) {
        watch.lastHolder = last;
      }
    } catch (VirtualMachineError unmoved) {
      // One hand-over may be miscounted.
      Shortage.caught = unmoved;
    }
  }

  @Override
  public void detoured(@Nullable Object blocking) {
    try {
      long nanos = unblocked(blocking, true);
      Visitor visitor = Visitor.current();
      visitor.detourNanos += nanos + visitor.turnAway();
    } catch (VirtualMachineError uncounted) {
      Shortage.caught = uncounted;
    }
  }

  @Override
  public long takeDetours() {
    try {
      return Visitor.current().takeDetours();
    } catch (VirtualMachineError uncounted) {
      Shortage.caught = uncounted;
      return 0;
    }
  }

  @Override
  public void turnedAway() {
    try {
      Visitor visitor = Visitor.current();
      visitor.detourNanos += visitor.turnAway();
    } catch (VirtualMachineError unreported) {
      // Its next arrival does the same.
      Shortage.caught = unreported;
    }
  }

  /** As {@link #route}, once the class has been given a label of its own. */
  private Route routeOfWait(Site site, Object lock) {
    Route route = route(site, lock);
    return route.tally().isFolded() ? SiteTallies.of(site).unfold(site, route, ledger) : route;
  }

  private static void payIfOutermost(Object lock, Watch watch) {
    Jam jam = watch.isOutermost() ? Jams.of(lock, watch.hash) : null;
    Tally place = jam == null ? null : jam.source.holdingPlace();
    if (jam != null && place != null) {
      Jams.pay(jam, place);
    }
  }

  private final class OfMonitor extends Jam {
    private final Watch watch;

    OfMonitor(Object lock, Label label, Watch watch) {
      super(lock, label);
      this.watch = watch;
    }

    @Override
    long holderId() {
      // With no turn yet, the holder is one that came before the watch.
      return Watch.isHeld(watch.turns()) || watch.turns() == 0 ? watch.holderId : 0;
    }

    @Override
    @Nullable Tally holdingPlace() {
      Site site = watch.holdingSite;
      return site == null ? null : routeOfWait(site, lock).tally();
    }
  }

  private final class OfFeatherlock extends Jam {
    private final Object holder;
    private final Family family;
    private final Holders holders;

    OfFeatherlock(Object lock, Label label, Object holder, Family family, Holders holders) {
      super(lock, label);
      this.holder = holder;
      this.family = family;
      this.holders = holders;
    }

    @Override
    long holderId() {
      return holders.ownerId(holder, family);
    }

    @Override
    @Nullable Tally holdingPlace() {
      Site site = LastHolder.siteOf(UNSAFE.getLongOpaque(holder, family.lastHolder));
      return site == null ? null : routeOfWait(site, lock).tally();
    }
  }

  @ForceInline
  private Route route(Site site, Object lock) {
    return SiteTallies.of(site).route(site, lock, ledger);
  }

  @ForceInline
  private static void count(Route route, int path, boolean handover) {
    long self = Threads.currentId();
    Cells cells = route.cells();
    cells.increment(self, path);
    if (handover) {
      cells.increment(self, Tally.HANDOVER);
    }
  }

  @Override
  public void blocked(Site site, Object lock, long nanos) {
    try {
      route(site, lock).tally().blockedHere(nanos);
    } catch (VirtualMachineError uncounted) {
      Shortage.caught = uncounted;
    }
  }

  /** Not forced inline, like the next two: C2 inlines it as hot, and C1 spares each site a copy. */
  @Override
  public void arrivingAtJvmMonitor(Site site, Object lock, boolean holdsFeatherlock) {
    try {
      Route usual = SiteTallies.usualRoute(site, lock);
      if (usual == null
          || holdsFeatherlock
          || !isAlone(lock, usual)
          || !ObjectHeader.isUnlocked(lock)) {
        arriving(site, lock, holdsFeatherlock);
      }
    } catch (VirtualMachineError uncounted) {
      Shortage.caught = uncounted;
    }
  }

  @Override
  public void enteredJvmMonitor(Site site, Object lock) {
    try {
      Route usual = SiteTallies.usualRoute(site, lock);
      if (usual == null || !enteredAlone(site, lock, usual)) {
        entered(site, lock);
      }
    } catch (VirtualMachineError uncounted) {
      Shortage.caught = uncounted;
    }
  }

  @Override
  public void leavingJvmMonitor(Site site, Object lock) {
    try {
      Route usual = SiteTallies.usualRoute(site, lock);
      Family fields = usual == null ? null : usual.type().fields;
      if (fields == null || LastHolder.isWatched(lock, fields)) {
        leaving(site, lock);
      }
    } catch (VirtualMachineError unreported) {
      Shortage.caught = unreported;
    }
  }

  /** Whether the object's word does in place of a watch: see {@link LastHolder}. */
  @ForceInline
  private static boolean isAlone(Object lock, Route route) {
    Family fields = route.type().fields;
    return fields != null && LastHolder.isPrivateTo(Threads.currentId(), lock, fields);
  }

  @ForceInline
  private static boolean enteredAlone(Site site, Object lock, Route route) {
    Family fields = route.type().fields;
    if (fields == null || !isAlone(lock, route)) {
      return false;
    }
    long self = Threads.currentId();
    UNSAFE.putLong(lock, fields.lastHolder, self | site.mark);
    route.cells().increment(self, Path.JVM);
    return true;
  }

  @DontInline
  private void arriving(Site site, Object lock, boolean holdsFeatherlock) {
    try {
      if (!holdsFeatherlock && isAlone(lock, route(site, lock)) && !Thread.holdsLock(lock)) {
        return;
      }
      Visitor visitor = Visitor.current();
      Watch held = visitor.arrive(lock, route(site, lock), holdsFeatherlock);
      if (held != null) {
        Shortage.requireHeap();
        Route route = routeOfWait(site, lock);
        visitor.queue(new OfMonitor(lock, route.tally().label, held), route);
      }
    } catch (VirtualMachineError uncounted) {
      Shortage.caught = uncounted;
    }
  }

  @DontInline
  private void entered(Site site, Object lock) {
    try {
      Route route = route(site, lock);
      if (enteredAlone(site, lock, route)) {
        return;
      }
      Visitor visitor = Visitor.current();
      Route arrival = visitor.arrivedAt;
      if (arrival == null || !arrival.type().describes(lock)) {
        if (route.type().fields == null) {
          count(route, Path.JVM, false);
          return;
        }
        visitor.arriveLate(route);
      }
      int path = visitor.enter(site, lock, route.type());
      long detours = visitor.takeDetours();
      long waited = path == Path.CONTENDED ? visitor.blockedNanos : 0;
      path = detours > 0 ? Path.CONTENDED : path;
      route = path == Path.CONTENDED ? routeOfWait(site, lock) : route;
      count(route, path, visitor.handover);
      if (path == Path.CONTENDED) {
        route.tally().blockedHere(waited + detours);
        Site culprit = visitor.unbilled;
        if (culprit != null) {
          routeOfWait(culprit, lock).tally().caused(waited);
        }
      }
    } catch (VirtualMachineError uncounted) {
      // The monitor is held, so we must not throw; nor leave a wait that shows as a stall.
      Shortage.caught = uncounted;
      turnedAway();
    }
  }

  @Override
  @DontInline
  public void enteredSynchronizedMethod(Site site, Object lock) {
    try {
      Route route = route(site, lock);
      WeakTable<Object, Watch> watches = route.type().watches;
      Visitor visitor = Visitor.current();
      int path = watches == null ? Path.JVM : visitor.enterUnannounced(site, lock, watches);
      boolean handover = watches != null && visitor.handover;
      if (handover && LateContention.isExpected()) {
        route.cells().increment(Threads.currentId(), Tally.HANDOVER);
        route.tally().late.addUndecided();
      } else {
        count(route, path, handover);
      }
    } catch (VirtualMachineError uncounted) {
      Shortage.caught = uncounted;
    }
  }

  @DontInline
  private void leaving(Site site, Object lock) {
    try {
      LockedClass type = route(site, lock).type();
      Family fields = type.fields;
      if (type.watches != null && (fields == null || LastHolder.isWatched(lock, fields))) {
        Watch watch = Visitor.current().find(lock, type.watches);
        if (watch != null) {
          payIfOutermost(lock, watch);
          watch.leave();
        }
      }
    } catch (VirtualMachineError unreported) {
      // A watch copes with a lost exit.
      Shortage.caught = unreported;
    }
  }

  @Override
  public void waitingInJvmMonitor(Object lock) {
    try {
      LockedClass type = ledger.findClassOf(lock);
      if (type != null && type.watches != null) {
        Visitor visitor = Visitor.current();
        Watch watch = visitor.findForWait(lock, type.watches, type.fields);
        if (watch != null) {
          payIfOutermost(lock, watch);
        }
        visitor.beginWait(watch);
      }
    } catch (VirtualMachineError unreported) {
      // A watch copes with a lost exit.
      Shortage.caught = unreported;
    }
  }

  @Override
  public void waited(Object lock, long nanos, boolean inJvmMonitor) {
    try {
      // The JDK's waits come here too. Those on locks that the application never took don't count.
      LockedClass type = ledger.findClassOf(lock);
      if (type != null
          && (!inJvmMonitor
              || type.watches == null
              || Visitor.current().endWait(lock, type.watches))) {
        type.label.waited.add(nanos);
      }
    } catch (VirtualMachineError uncounted) {
      // The lock is held, and the wait may have an exception of its own to throw.
      Shortage.caught = uncounted;
    }
  }

  @Override
  public void revoked(Object holder) {
    try {
      ledger.labelOfHolder(holder).changes[Label.REVOCATIONS].getAndIncrement();
    } catch (VirtualMachineError uncounted) {
      Shortage.caught = uncounted;
    }
  }

  @Override
  public void inflated(Object holder) {
    try {
      ledger.labelOfHolder(holder).changes[Label.INFLATIONS].getAndIncrement();
    } catch (VirtualMachineError uncounted) {
      Shortage.caught = uncounted;
    }
  }

  @Override
  public void deflated(Object holder) {
    try {
      ledger.labelOfHolder(holder).changes[Label.DEFLATIONS].getAndIncrement();
    } catch (VirtualMachineError uncounted) {
      Shortage.caught = uncounted;
    }
  }
}
