package dev.featherlock.runtime.internal.profile;

import dev.featherlock.runtime.internal.snapshot.ClassCounts;
import dev.featherlock.runtime.internal.snapshot.ClassCounts.Changes;
import dev.featherlock.runtime.internal.snapshot.SiteCounts;
import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** One value of the {@code class} label, and all that is counted under it. */
final class LabelCounters {
  final String name;

  /** This label's number in its registry. */
  final int index;

  final Histogram waited = new Histogram();
  final AtomicLong revocations = new AtomicLong();
  final AtomicLong inflations = new AtomicLong();
  final AtomicLong deflations = new AtomicLong();

  /** The head of the list of this label's sites, which only grows. Readers take no lock. */
  volatile @Nullable SiteCounters newest;

  /** The class that last came to be counted here. */
  volatile @Nullable WeakReference<Class<?>> latestClass;

  final boolean isOther;

  /** The nanoseconds that each method has kept threads waiting. */
  private final Map<String, AtomicLong> caused = new ConcurrentHashMap<>();

  private final AtomicInteger methodBudget;
  private final boolean handoversKnown;

  LabelCounters(String name, int index, boolean handoversKnown, AtomicInteger methodBudget) {
    this.methodBudget = methodBudget;
    this.isOther = name.equals(ClassCounts.OTHER);
    this.name = name;
    this.index = index;
    this.handoversKnown = handoversKnown;
  }

  /**
   * Returns the sum of the waits that a place's method has caused. Once all labels together have
   * too many methods, further methods share one sum.
   */
  synchronized AtomicLong causedBy(Location place) {
    String method = place.className() + '.' + place.methodName();
    if (!caused.containsKey(method)
        && (place.methodName().isEmpty() || methodBudget.getAndDecrement() <= 0)) {
      method = ClassCounts.OTHER;
    }
    AtomicLong fresh = new AtomicLong();
    AtomicLong known = caused.putIfAbsent(method, fresh);
    return known != null ? known : fresh;
  }

  /** The nearest site in the same method that is not below the place. */
  @Nullable SiteCounters siteBefore(Location place) {
    SiteCounters nearest = null;
    for (SiteCounters counters = newest; counters != null; counters = counters.previous) {
      Location at = counters.location;
      if (at.className().equals(place.className())
          && at.methodName().equals(place.methodName())
          && at.line() <= place.line()
          && (nearest == null || at.line() > nearest.location.line())) {
        nearest = counters;
      }
    }
    return nearest;
  }

  ClassCounts read() {
    Changes seen = new Changes(revocations.get(), inflations.get(), deflations.get());
    boolean takenOver = seen.revocations() + seen.inflations() > 0;
    List<SiteCounts> sites = new ArrayList<>();
    for (SiteCounters counters = newest; counters != null; counters = counters.previous) {
      SiteCounts site = counters.read(handoversKnown);
      takenOver |= site.counts().reserved() + site.counts().atomic() > 0;
      sites.add(site);
    }
    Collections.reverse(sites);
    Map<String, Long> byMethod = new HashMap<>();
    caused.forEach((method, sum) -> byMethod.put(method, sum.get()));
    return new ClassCounts(
        name, sites, waited.read(), takenOver ? Optional.of(seen) : Optional.empty(), byMethod);
  }
}
