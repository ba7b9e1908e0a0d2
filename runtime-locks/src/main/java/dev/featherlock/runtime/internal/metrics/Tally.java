package dev.featherlock.runtime.internal.metrics;

import dev.featherlock.runtime.internal.snapshot.Counts;
import dev.featherlock.runtime.internal.snapshot.Durations;
import dev.featherlock.runtime.internal.snapshot.SiteCounts;
import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import dev.featherlock.runtime.internal.vm.Carriers;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The counters for one place in the source and one label. It outlives the classes of both. */
final class Tally {
  /** The counter of hand-overs, which follows those of the {@link Path}s. */
  static final int HANDOVER = Path.JVM + 1;

  final Cells cells;

  /** The label's previous tally. */
  final @Nullable Tally previous;

  final LateCounts late = new LateCounts();

  final Label label;
  final Location location;

  /** The time that no stack stands for yet. */
  final AtomicLong unsampledBlocked = new AtomicLong();

  final AtomicLong unsampledCaused = new AtomicLong();

  /** Whether a holder has been sighted here. Such stacks say more than those at the release. */
  volatile boolean sighted;

  /** How much of its blocked time, and of its caused time, is an estimate from samples. */
  final AtomicLong estimatedBlocked = new AtomicLong();

  final AtomicLong estimatedCaused = new AtomicLong();

  private final AtomicLong caused = new AtomicLong();

  /** The sum for its method, once it has caused a wait. */
  private volatile @Nullable AtomicLong causedByMethod;

  /** Made at the first wait. The store in openHistogram publishes it to unlocked readers. */
  private volatile @Nullable Histogram blocked;

  Tally(Label label, Location location, Cells cells) {
    this.label = label;
    this.location = location;
    this.cells = cells;
    this.previous = label.newest;
  }

  /**
   * Whether it is shared by the classes, or the places, that came too late for one of their own.
   */
  boolean isFolded() {
    return label.isOther || location.methodName().isEmpty();
  }

  void caused(long nanos) {
    if (nanos > 0) {
      AtomicLong sum = causedByMethod;
      if (sum == null) {
        Shortage.requireHeap();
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

  /** As {@link #blocked}, by the thread that waited, whose stack is still the one that it had. */
  void blockedHere(long nanos) {
    blocked(nanos);
    Samples.offer(this, false, nanos);
  }

  void blocked(long nanos) {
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
      Shortage.requireHeap();
      histogram = new Histogram();
      blocked = histogram;
    }
    return histogram;
  }

  SiteCounts read(boolean handoversKnown) {
    Histogram histogram = blocked;
    long[] sums = cells.sum();
    return new SiteCounts(
        location,
        new Counts(
            sums[Path.RESERVED],
            sums[Path.ATOMIC],
            sums[Path.NESTED],
            sums[Path.CONTENDED] + late.contended(),
            sums[Path.JVM] + late.uncontended(),
            handoversKnown ? OptionalLong.of(sums[HANDOVER]) : OptionalLong.empty(),
            histogram == null ? Durations.NONE : histogram.read()),
        caused.get(),
        estimatedBlocked.get(),
        estimatedCaused.get());
  }
}
