package dev.featherlock.runtime.internal.profile;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.storage.Site;
import dev.featherlock.runtime.internal.vm.Carriers;
import java.util.Arrays;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Stable;
import org.jspecify.annotations.Nullable;

/**
 * Finds a site's counters for the class of a lock, in three steps. The first class to be busy there
 * is the usual one, permanently: compiled code holds it and its counters as constants. The next few
 * busy ones are in a short list. Any other is found through its label.
 */
final class CounterCache {
  private static final int MAX_BUSY = 8;

  /** A class that has been counted this often under {@code other} may get a label of its own. */
  private static final int COUNTS_FOR_A_LABEL = 1 << 16;

  private static final CachedCounters[] NONE = {};

  @Stable private @Nullable CachedCounters usual;

  // Both arrays are copied on write. The stores in list and add publish them to unlocked readers.
  private volatile CachedCounters[] busy = NONE;

  /** A hash table by label, at most half full. */
  private volatile @Nullable CachedCounters[] byLabel = new CachedCounters[2];

  private CounterCache() {}

  @ForceInline
  private static CounterCache of(Site site) {
    return site.counters instanceof CounterCache known ? known : open(site);
  }

  @DontInline
  private static CounterCache open(Site site) {
    DroppedEvents.requireHeap();
    Carriers.pin();
    try {
      synchronized (site) {
        if (site.counters instanceof CounterCache known) {
          return known;
        }
        CounterCache made = new CounterCache();
        // As after a constructor with final fields: those who read the site race with us.
        UNSAFE.storeFence();
        site.counters = made;
        return made;
      }
    } finally {
      Carriers.unpin();
    }
  }

  /** The counters for this lock, if its class is the site's usual one. */
  @ForceInline
  static @Nullable CachedCounters usual(Site site, Object lock) {
    CachedCounters known = site.counters instanceof CounterCache cache ? cache.usual : null;
    return known != null && (site.locksClassLiteral() || known.type().describes(lock))
        ? known
        : null;
  }

  /** The counters for this lock at this site, which are made if need be. */
  @ForceInline
  static CachedCounters find(Site site, Object lock, CounterRegistry registry) {

    boolean classLock = lock instanceof Class;
    Class<?> type = classLock ? (Class<?>) lock : lock.getClass();
    CounterCache cache = of(site);
    for (CachedCounters cached : cache.busy) {
      if (cached.type().is(type, classLock) && cached.counters().label == cached.type().label) {
        return cached;
      }
    }
    return cache.findByLabel(site, lock, registry);
  }

  /** Like {@link #find}, but first gives the class and the place their own counters if possible. */
  static CachedCounters findForWait(Site site, Object lock, CounterRegistry registry) {
    CachedCounters cached = find(site, lock, registry);
    return cached.counters().isShared() ? of(site).separate(site, cached, registry) : cached;
  }

  @DontInline
  private CachedCounters findByLabel(Site site, Object lock, CounterRegistry registry) {
    ClassProfile type = registry.classOf(lock);
    // Such a class stays on this path until it is known whether it gets a label.
    boolean undecided = type.label.isOther && ++type.sharedCounts < COUNTS_FOR_A_LABEL;
    if (type.label.isOther) {
      type.sharedCounts = Math.min(type.sharedCounts, COUNTS_FOR_A_LABEL);
      // Until then it takes only a label that a wait has already created for its name.
      registry.promote(type, undecided ? 0 : CounterRegistry.BUSY_LABELS);
    }
    LabelCounters label = type.label;
    @Nullable CachedCounters[] table = byLabel;
    CachedCounters cached = table[slotOf(table, label)];
    if (cached == null || cached.type() != type) {
      DroppedEvents.requireHeap();
    }
    if (cached == null) {
      Carriers.pin();
      try {
        return add(
            new CachedCounters(
                type, registry.countersOf(CounterRegistry.locationOf(site), label, false)));
      } finally {
        Carriers.unpin();
      }
    }
    // Classes share a label if they have one name, or are past the limit.
    CachedCounters exact =
        cached.type() == type ? cached : new CachedCounters(type, cached.counters());
    if (!undecided
        && exact.striped().isBusy()
        && busy.length < MAX_BUSY
        && !DroppedEvents.heapIsShort()) {
      Carriers.pin();
      try {
        list(exact);
      } finally {
        Carriers.unpin();
      }
    }
    return exact;
  }

  private CachedCounters separate(Site site, CachedCounters shared, CounterRegistry registry) {
    DroppedEvents.requireHeap();
    ClassProfile type = shared.type();
    registry.promote(type, CounterRegistry.MAX_LABELS);
    SiteCounters counters = registry.countersOf(CounterRegistry.locationOf(site), type.label, true);
    if (counters == shared.counters()) {
      return shared;
    }
    busy = NONE;
    Carriers.pin();
    try {
      return add(new CachedCounters(type, counters));
    } finally {
      Carriers.unpin();
    }
  }

  private boolean canList(CachedCounters cached) {
    CachedCounters[] listed = busy;
    for (CachedCounters other : listed) {
      if (other.type() == cached.type() && other.counters() == cached.counters()) {
        return false;
      }
    }
    return listed.length < MAX_BUSY;
  }

  private synchronized void list(CachedCounters cached) {
    if (canList(cached)) {
      CachedCounters[] grown = Arrays.copyOf(busy, busy.length + 1);
      grown[grown.length - 1] = cached;
      busy = grown;
    }
    if (usual == null && !cached.counters().isShared()) {
      usual = cached;
    }
  }

  private synchronized CachedCounters add(CachedCounters added) {
    @Nullable CachedCounters[] old = byLabel;
    int used = 1;
    for (CachedCounters cached : old) {
      used += cached == null ? 0 : 1;
    }
    @Nullable CachedCounters[] table =
        new CachedCounters[2 * used > old.length ? 2 * old.length : old.length];
    for (CachedCounters cached : old) {
      if (cached != null) {
        table[slotOf(table, cached.counters().label)] = cached;
      }
    }
    table[slotOf(table, added.counters().label)] = added;
    byLabel = table;
    return added;
  }

  /** The slot that has the label's counters, or else the free one where they belong. */
  private static int slotOf(@Nullable CachedCounters[] table, LabelCounters label) {
    int mask = table.length - 1;
    int slot = label.index & mask;
    for (CachedCounters cached;
        (cached = table[slot]) != null && cached.counters().label != label; ) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }
}
