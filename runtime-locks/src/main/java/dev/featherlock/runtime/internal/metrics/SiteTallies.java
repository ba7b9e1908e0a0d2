package dev.featherlock.runtime.internal.metrics;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.storage.Site;
import dev.featherlock.runtime.internal.vm.Carriers;
import java.util.Arrays;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Stable;
import org.jspecify.annotations.Nullable;

/**
 * A site's way to its tallies, in three steps. The first class to be busy there is the usual one,
 * for good: compiled code holds it and its cells as constants. The next few busy ones are in a
 * short list. Any other is found through its label.
 */
final class SiteTallies {
  private static final int MAX_BUSY = 8;

  /** A class that has been counted so often under {@code other} deserves a label. */
  private static final int COUNTS_FOR_A_LABEL = 1 << 16;

  private static final Route[] NONE = {};

  @Stable private @Nullable Route usual;

  // Both arrays are copied on write. The stores in list and add publish them to unlocked readers.
  private volatile Route[] busy = NONE;

  /** A hash table by label, at most half full. */
  private volatile @Nullable Route[] byLabel = new Route[2];

  private SiteTallies() {}

  @ForceInline
  static SiteTallies of(Site site) {
    return site.tallies instanceof SiteTallies known ? known : open(site);
  }

  @DontInline
  private static SiteTallies open(Site site) {
    Shortage.requireHeap();
    Carriers.pin();
    try {
      synchronized (site) {
        if (site.tallies instanceof SiteTallies known) {
          return known;
        }
        SiteTallies made = new SiteTallies();
        // As after a constructor with final fields: those who read the site race with us.
        UNSAFE.storeFence();
        site.tallies = made;
        return made;
      }
    } finally {
      Carriers.unpin();
    }
  }

  /** The route for this lock, if its class is the site's usual one. */
  @ForceInline
  static @Nullable Route usualRoute(Site site, Object lock) {
    Route known = site.tallies instanceof SiteTallies tallies ? tallies.usual : null;
    return known != null && (site.locksClassLiteral() || known.type().describes(lock))
        ? known
        : null;
  }

  @ForceInline
  Route route(Site site, Object lock, Ledger ledger) {
    boolean classLock = lock instanceof Class;
    Class<?> type = classLock ? (Class<?>) lock : lock.getClass();
    for (Route route : busy) {
      if (route.type().is(type, classLock) && route.tally().label == route.type().label) {
        return route;
      }
    }
    return routeByLabel(site, lock, ledger);
  }

  @DontInline
  private Route routeByLabel(Site site, Object lock, Ledger ledger) {
    LockedClass type = ledger.classOf(lock);
    // Such a class stays on this path until it is known whether it gets a label.
    boolean undecided = type.label.isOther && ++type.foldedCounts < COUNTS_FOR_A_LABEL;
    if (type.label.isOther) {
      type.foldedCounts = Math.min(type.foldedCounts, COUNTS_FOR_A_LABEL);
      // Meanwhile it takes only a label that a wait has got for its name.
      ledger.promote(type, undecided ? 0 : Ledger.BUSY_LABELS);
    }
    Label label = type.label;
    @Nullable Route[] table = byLabel;
    Route route = table[slotOf(table, label)];
    if (route == null || route.type() != type) {
      Shortage.requireHeap();
    }
    if (route == null) {
      Carriers.pin();
      try {
        return add(new Route(type, ledger.tally(Ledger.locationOf(site), label, false)));
      } finally {
        Carriers.unpin();
      }
    }
    // Classes share a label if they have one name, or are past the limit.
    Route exact = route.type() == type ? route : new Route(type, route.tally());
    if (!undecided && exact.cells().isBusy() && busy.length < MAX_BUSY && !Shortage.ofHeap()) {
      Carriers.pin();
      try {
        list(exact);
      } finally {
        Carriers.unpin();
      }
    }
    return exact;
  }

  /** Gives a folded route that has met contention a label and a tally, if any are left. */
  Route unfold(Site site, Route folded, Ledger ledger) {
    Shortage.requireHeap();
    LockedClass type = folded.type();
    ledger.promote(type, Ledger.MAX_LABELS);
    Tally tally = ledger.tally(Ledger.locationOf(site), type.label, true);
    if (tally == folded.tally()) {
      return folded;
    }
    busy = NONE;
    Carriers.pin();
    try {
      return add(new Route(type, tally));
    } finally {
      Carriers.unpin();
    }
  }

  private boolean canList(Route route) {
    Route[] listed = busy;
    for (Route other : listed) {
      if (other.type() == route.type() && other.tally() == route.tally()) {
        return false;
      }
    }
    return listed.length < MAX_BUSY;
  }

  private synchronized void list(Route route) {
    if (canList(route)) {
      Route[] grown = Arrays.copyOf(busy, busy.length + 1);
      grown[grown.length - 1] = route;
      busy = grown;
    }
    if (usual == null && !route.tally().isFolded()) {
      usual = route;
    }
  }

  private synchronized Route add(Route added) {
    @Nullable Route[] old = byLabel;
    int used = 1;
    for (Route route : old) {
      used += route == null ? 0 : 1;
    }
    @Nullable Route[] table = new Route[2 * used > old.length ? 2 * old.length : old.length];
    for (Route route : old) {
      if (route != null) {
        table[slotOf(table, route.tally().label)] = route;
      }
    }
    table[slotOf(table, added.tally().label)] = added;
    byLabel = table;
    return added;
  }

  /** The slot that has the label's route, or else the free one where it belongs. */
  private static int slotOf(@Nullable Route[] table, Label label) {
    int mask = table.length - 1;
    int slot = label.index & mask;
    for (Route route; (route = table[slot]) != null && route.tally().label != label; ) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }
}
