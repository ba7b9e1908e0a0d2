package dev.featherlock.runtime.internal.metrics;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.storage.Family;
import dev.featherlock.runtime.internal.storage.Site;
import dev.featherlock.runtime.internal.storage.WeakTable;
import dev.featherlock.runtime.internal.vm.Threads;
import java.util.List;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Stable;

/** The meter that counts. An event that meets the end of the stack or the heap goes uncounted. */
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
    long self = Threads.currentId();
    Route usual = SiteTallies.usualRoute(site, lock);
    if (usual == null
        || (path != Path.NESTED && UNSAFE.getLong(holder, family.lastHolder) != self)
        || !usual.cells().tryIncrement(self, path)) {
      acquiredUnusually(site, lock, holder, family, path);
    }
  }

  @DontInline
  private void acquiredUnusually(Site site, Object lock, Object holder, Family family, int path) {
    try {
      // The lock that we hold orders these accesses.
      long self = Threads.currentId();
      long last = UNSAFE.getLong(holder, family.lastHolder);
      if (last != self) {
        UNSAFE.putLong(holder, family.lastHolder, self);
      }
      count(route(site, lock), path, last != self && last != 0 && path != Path.NESTED);
    } catch (VirtualMachineError uncounted) {
      // The lock is held, so we must not throw.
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
      route(site, lock).tally().blocked(nanos);
    } catch (VirtualMachineError uncounted) {
      // The lock is held, so we must not throw.
    }
  }

  @Override
  @DontInline
  public void arrivingAtJvmMonitor(Site site, Object lock, boolean holdsFeatherlock) {
    try {
      Visitor.current().arrive(lock, route(site, lock), holdsFeatherlock);
    } catch (VirtualMachineError uncounted) {
      // The application would not have failed here.
    }
  }

  @Override
  @DontInline
  public void enteredJvmMonitor(Site site, Object lock) {
    try {
      Visitor visitor = Visitor.current();
      Route route = visitor.arrivedAt;
      if (route == null || !route.type().describes(lock)) {
        count(route(site, lock), Path.JVM, false);
        return;
      }
      int path = visitor.enter(route.type());
      count(route, path, visitor.handover);
      if (path == Path.CONTENDED) {
        route.tally().blocked(visitor.blockedNanos);
      }
    } catch (VirtualMachineError uncounted) {
      // The monitor is held, so we must not throw.
    }
  }

  @Override
  @DontInline
  public void enteredSynchronizedMethod(Site site, Object lock) {
    try {
      Route route = route(site, lock);
      WeakTable<Object, Watch> watches = route.type().watches;
      Visitor visitor = Visitor.current();
      int path = watches == null ? Path.JVM : visitor.enterUnannounced(lock, watches);
      boolean handover = watches != null && visitor.handover;
      if (handover && LateContention.isExpected()) {
        route.cells().increment(Threads.currentId(), Tally.HANDOVER);
        route.tally().late.addUndecided();
      } else {
        count(route, path, handover);
      }
    } catch (VirtualMachineError uncounted) {
      // The application would not have failed here.
    }
  }

  @Override
  @DontInline
  public void leavingJvmMonitor(Site site, Object lock) {
    try {
      LockedClass type = route(site, lock).type();
      if (type.watches != null) {
        Visitor.current().leave(lock, type.watches);
      }
    } catch (VirtualMachineError unreported) {
      // A watch copes with a lost exit.
    }
  }

  @Override
  public void waitingInJvmMonitor(Object lock) {
    try {
      LockedClass type = ledger.findClassOf(lock);
      if (type != null && type.watches != null) {
        Visitor.current().beginWait(lock, type.watches);
      }
    } catch (VirtualMachineError unreported) {
      // A watch copes with a lost exit.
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
    }
  }

  @Override
  public void revoked(Object holder) {
    changed(holder, Label.REVOCATIONS);
  }

  @Override
  public void inflated(Object holder) {
    changed(holder, Label.INFLATIONS);
  }

  @Override
  public void deflated(Object holder) {
    changed(holder, Label.DEFLATIONS);
  }

  private void changed(Object holder, int change) {
    try {
      ledger.labelOfHolder(holder).changes[change].getAndIncrement();
    } catch (VirtualMachineError uncounted) {
      // The algorithm is halfway through a step.
    }
  }
}
