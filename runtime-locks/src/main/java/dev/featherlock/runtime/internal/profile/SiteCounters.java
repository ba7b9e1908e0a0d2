package dev.featherlock.runtime.internal.profile;

import dev.featherlock.runtime.internal.events.Path;
import dev.featherlock.runtime.internal.snapshot.Counts;
import dev.featherlock.runtime.internal.snapshot.Durations;
import dev.featherlock.runtime.internal.snapshot.SiteCounts;
import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import dev.featherlock.runtime.internal.vm.Carriers;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The counters for one place in the source and one label. It outlives the classes of both. */
final class SiteCounters {
  /** The counter of hand-overs, which follows those of the {@link Path}s. */
  static final int HANDOVER = Path.JVM + 1;

  final StripedCounters striped;

  /** The next in the label's list. */
  final @Nullable SiteCounters previous;

  final UndecidedCounts undecided = new UndecidedCounts();

  final LabelCounters label;
  final Location location;

  /** The time that no stack stands for yet. */
  final AtomicLong unsampledBlocked = new AtomicLong();

  final AtomicLong unsampledCaused = new AtomicLong();

  /** Whether a holder was sampled in mid-hold. Such stacks say more than those at the release. */
  volatile boolean holderWasSampled;

  /** How much of its blocked time, and of its caused time, is an estimate from samples. */
  final AtomicLong estimatedBlocked = new AtomicLong();

  final AtomicLong estimatedCaused = new AtomicLong();

  private final AtomicLong caused = new AtomicLong();

  /** The sum for its method, once it has caused a wait. */
  private volatile @Nullable AtomicLong causedByMethod;

  /** Made at the first wait. The store in openHistogram publishes it to unlocked readers. */
  private volatile @Nullable Histogram blocked;

  SiteCounters(LabelCounters label, Location location, StripedCounters striped) {
    this.label = label;
    this.location = location;
    this.striped = striped;
    this.previous = label.newest;
  }

  /** Whether these are shared by the classes, or the places, that came after the limit on them. */
  boolean isShared() {
    return label.isOther || location.methodName().isEmpty();
  }

  void addCaused(long nanos) {
    if (nanos > 0) {
      AtomicLong sum = causedByMethod;
      if (sum == null) {
        DroppedEvents.requireHeap();
        Carriers.pin();
        try {
          sum = label.causedBy(location);
        } finally {
          Carriers.unpin();
        }
        causedByMethod = sum;
      }
      sum.addAndGet(nanos);
      caused.addAndGet(nanos);
    }
  }

  void addBlocked(long nanos) {
    Histogram histogram = blocked;
    if (histogram == null) {
      Carriers.pin();
      try {
        histogram = openHistogram();
      } finally {
        Carriers.unpin();
      }
    }
    histogram.add(nanos);
  }

  private synchronized Histogram openHistogram() {
    Histogram histogram = blocked;
    if (histogram == null) {
      DroppedEvents.requireHeap();
      histogram = new Histogram();
      blocked = histogram;
    }
    return histogram;
  }

  SiteCounts read(boolean handoversKnown) {
    Histogram histogram = blocked;
    long[] sums = striped.sum();
    return new SiteCounts(
        location,
        new Counts(
            sums[Path.RESERVED],
            sums[Path.ATOMIC],
            sums[Path.NESTED],
            sums[Path.CONTENDED] + undecided.contended(),
            sums[Path.JVM] + undecided.uncontended(),
            handoversKnown ? OptionalLong.of(sums[HANDOVER]) : OptionalLong.empty(),
            histogram == null ? Durations.NONE : histogram.read()),
        caused.get(),
        estimatedBlocked.get(),
        estimatedCaused.get());
  }
}
