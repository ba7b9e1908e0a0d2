package dev.featherlock.runtime.internal.metrics;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.storage.Site;
import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Stable;
import org.jspecify.annotations.Nullable;

/**
 * A site's way to its tallies. The first class to be busy there becomes the usual one, for good:
 * compiled code then holds that class and its cells as constants.
 */
final class SiteTallies {
  private static final int MIN_ROUTES = 2;

  @Stable private @Nullable Usual usual;

  /** A hash table by label, at most half full, which is replaced and never changed. */
  private volatile @Nullable Route[] routes = new Route[MIN_ROUTES];

  private SiteTallies() {}

  // Compiled code trusts the fields of a record to be constant.
  private record Usual(LockedClass type, Tally tally) {}

  private record Route(Label label, Tally tally) {}

  static SiteTallies of(Site site) {
    if (site.tallies instanceof SiteTallies known) {
      return known;
    }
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
  }

  /** The tally for this lock, if its class is the site's usual one. */
  @ForceInline
  static @Nullable Tally usualTally(Site site, Object lock) {
    Usual known = site.tallies instanceof SiteTallies tallies ? tallies.usual : null;
    return known != null && (site.constant() != null || known.type.describes(lock))
        ? known.tally
        : null;
  }

  @ForceInline
  LockedClass classOf(Object lock, Ledger ledger) {
    Usual known = usual;
    return known != null && known.type.describes(lock) ? known.type : ledger.classOf(lock);
  }

  @ForceInline
  Tally tally(Site site, Label label, Ledger ledger) {
    @Nullable Route[] table = routes;
    Route route = table[slotOf(table, label)];
    return route != null ? route.tally : add(label, ledger.tally(site, label));
  }

  /** Makes the class the usual one, unless there is one already. */
  void noteBusy(LockedClass type, Tally tally) {
    if (usual == null) {
      settle(new Usual(type, tally));
    }
  }

  private synchronized void settle(Usual candidate) {
    if (usual == null) {
      usual = candidate;
    }
  }

  private synchronized Tally add(Label label, Tally tally) {
    @Nullable Route[] old = routes;
    int used = 1;
    for (Route route : old) {
      used += route == null ? 0 : 1;
    }
    @Nullable Route[] table = new Route[2 * used > old.length ? 2 * old.length : old.length];
    for (Route route : old) {
      if (route != null) {
        table[slotOf(table, route.label)] = route;
      }
    }
    table[slotOf(table, label)] = new Route(label, tally);
    routes = table;
    return tally;
  }

  /** The slot that has the label's route, or else the free one where it belongs. */
  @ForceInline
  private static int slotOf(@Nullable Route[] table, Label label) {
    int mask = table.length - 1;
    int slot = label.index & mask;
    for (Route route; (route = table[slot]) != null && route.label != label; ) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }
}
