package dev.featherlock.micrometer.internal;

import static dev.featherlock.micrometer.internal.Definition.BLOCKED;
import static dev.featherlock.micrometer.internal.Definition.CLASS_TAG;

import dev.featherlock.micrometer.internal.Agent.Bucket;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;

/**
 * Copies one label's histogram into a {@code Timer}, the only histogram that every registry has.
 *
 * <p>Each new event is recorded with the mean time of the new events in its bucket. So the count,
 * the sum and the buckets are exact, and the maximum is right to within its bucket.
 */
final class BlockedTimer {
  /** These bounds are one millisecond, a tenth of a second, one second and ten seconds. */
  private static final List<Long> LEAN_BOUNDS =
      List.of(1_000_000L, 100_000_000L, 1_000_000_000L, 10_000_000_000L);

  private final Timer timer;
  private final Lock lock;
  private final long[] copiedCounts;
  private final long[] copiedNanos;

  BlockedTimer(
      String label, List<Bucket> buckets, MeterRegistry registry, boolean lean, Progress progress) {
    Duration[] bounds =
        buckets.subList(0, buckets.size() - 1).stream()
            .filter(bucket -> !lean || LEAN_BOUNDS.contains(bucket.boundNanos()))
            .map(bucket -> Duration.ofNanos(bucket.boundNanos()))
            .toArray(Duration[]::new);
    timer =
        Timer.builder(BLOCKED.meterName())
            .description(BLOCKED.description())
            .tag(CLASS_TAG, label)
            .serviceLevelObjectives(bounds)
            .register(registry);
    long[][] copied = progress.of(registry, label, timer, buckets.size());
    lock = progress.lock;
    copiedCounts = copied[0];
    copiedNanos = copied[1];
  }

  void catchUp(List<Bucket> buckets) {
    lock.lock();
    try {
      copy(buckets);
    } finally {
      lock.unlock();
    }
  }

  private void copy(List<Bucket> buckets) {
    long least = 0;
    for (int i = 0; i < buckets.size(); i++) {
      Bucket bucket = buckets.get(i);
      for (; copiedCounts[i] < bucket.count(); copiedCounts[i]++) {
        long mean = (bucket.totalNanos() - copiedNanos[i]) / (bucket.count() - copiedCounts[i]);
        // The sum may be ahead of the count, by events that were being added as we read.
        long nanos = Math.max(least, Math.min(mean, bucket.boundNanos()));
        timer.record(nanos, TimeUnit.NANOSECONDS);
        copiedNanos[i] += nanos;
      }
      least = bucket.boundNanos() + 1;
    }
  }
}
