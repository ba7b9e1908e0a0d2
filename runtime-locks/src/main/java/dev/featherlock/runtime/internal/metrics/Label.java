package dev.featherlock.runtime.internal.metrics;

import dev.featherlock.runtime.internal.snapshot.ClassCounts;
import dev.featherlock.runtime.internal.snapshot.ClassCounts.Changes;
import dev.featherlock.runtime.internal.snapshot.SiteCounts;
import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** One value of the {@code class} label, and all that is counted under it. */
final class Label {
  // The elements of changes.
  static final int REVOCATIONS = 0;
  static final int INFLATIONS = 1;
  static final int DEFLATIONS = 2;

  final String name;

  /** This label's number in its ledger. */
  final int index;

  final Histogram waited = new Histogram();
  final AtomicLong[] changes = {new AtomicLong(), new AtomicLong(), new AtomicLong()};

  /** The head of a list that only grows. The ledger's store publishes a tally to readers. */
  volatile @Nullable Tally newest;

  /** The class that last came to be counted here. */
  volatile @Nullable WeakReference<Class<?>> latestClass;

  final boolean isOther;

  /** The nanoseconds that each method has kept threads waiting. */
  final Map<String, AtomicLong> caused = new ConcurrentHashMap<>();

  private final AtomicInteger culpritBudget;
  private final boolean handoversKnown;

  Label(String name, int index, boolean handoversKnown, AtomicInteger culpritBudget) {
    this.culpritBudget = culpritBudget;
    this.isOther = name.equals(ClassCounts.OTHER);
    this.name = name;
    this.index = index;
    this.handoversKnown = handoversKnown;
  }

  /** The sum for a place's method; or, once all labels together have too many, for the others. */
  synchronized AtomicLong causedBy(Location place) {
    String method = place.className() + '.' + place.methodName();
    if (!caused.containsKey(method)
        && (place.methodName().isEmpty() || culpritBudget.getAndDecrement() <= 0)) {
      method = ClassCounts.OTHER;
    }
    AtomicLong fresh = new AtomicLong();
    AtomicLong known = caused.putIfAbsent(method, fresh);
    return known != null ? known : fresh;
  }

  /** The nearest site in the same method that is not below the place. */
  @Nullable Tally siteBefore(Location place) {
    Tally nearest = null;
    for (Tally tally = newest; tally != null; tally = tally.previous) {
      Location at = tally.location;
      if (at.className().equals(place.className())
          && at.methodName().equals(place.methodName())
          && at.line() <= place.line()
          && (nearest == null || at.line() > nearest.location.line())) {
        nearest = tally;
      }
    }
    return nearest;
  }

  ClassCounts read() {
    Changes seen =
        new Changes(
            changes[REVOCATIONS].get(), changes[INFLATIONS].get(), changes[DEFLATIONS].get());
    boolean takenOver = seen.revocations() + seen.inflations() > 0;
    List<SiteCounts> sites = new ArrayList<>();
    for (Tally tally = newest; tally != null; tally = tally.previous) {
      SiteCounts site = tally.read(handoversKnown);
      takenOver |= site.counts().reserved() + site.counts().atomic() > 0;
      sites.add(site);
    }
    Collections.reverse(sites);
    return new ClassCounts(
        name, sites, waited.read(), takenOver ? Optional.of(seen) : Optional.empty());
  }
}
