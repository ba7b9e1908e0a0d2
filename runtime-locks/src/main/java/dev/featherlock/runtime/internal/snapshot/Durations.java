package dev.featherlock.runtime.internal.snapshot;

import java.util.ArrayList;
import java.util.List;

/**
 * A histogram of times. Every JVM has the same bounds, so histograms add up.
 *
 * @param buckets one for each of {@link #BOUNDS}, in order, and not cumulative
 */
public record Durations(List<Bucket> buckets, long maxNanos) {
  /** The buckets' inclusive upper bounds in nanoseconds: 1, 2.5, 5, 10 µs … 10 s, and no limit. */
  public static final List<Long> BOUNDS = bounds();

  public static final Durations NONE = none();

  public Durations {
    buckets = List.copyOf(buckets);
  }

  /** The number and the sum of the times above the previous bucket's bound and up to this one's. */
  public record Bucket(long boundNanos, long count, long totalNanos) {}

  public long count() {
    return buckets.stream().mapToLong(Bucket::count).sum();
  }

  public long totalNanos() {
    return buckets.stream().mapToLong(Bucket::totalNanos).sum();
  }

  public Durations plus(Durations other) {
    if (other.equals(NONE)) {
      return this;
    }
    List<Bucket> sums = new ArrayList<>();
    for (int i = 0; i < buckets.size(); i++) {
      Bucket a = buckets.get(i);
      Bucket b = other.buckets.get(i);
      sums.add(new Bucket(a.boundNanos, a.count + b.count, a.totalNanos + b.totalNanos));
    }
    return new Durations(sums, Math.max(maxNanos, other.maxNanos));
  }

  private static List<Long> bounds() {
    List<Long> bounds = new ArrayList<>();
    long decade = 1_000;
    for (; decade < 10_000_000_000L; decade *= 10) {
      bounds.addAll(List.of(decade, decade * 5 / 2, decade * 5));
    }
    bounds.addAll(List.of(decade, Long.MAX_VALUE));
    return List.copyOf(bounds);
  }

  private static Durations none() {
    List<Bucket> empty = new ArrayList<>();
    for (long bound : BOUNDS) {
      empty.add(new Bucket(bound, 0, 0));
    }
    return new Durations(empty, 0);
  }
}
