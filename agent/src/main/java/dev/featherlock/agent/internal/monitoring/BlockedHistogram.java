package dev.featherlock.agent.internal.monitoring;

import static dev.featherlock.micrometer.internal.Definition.BLOCKED;
import static dev.featherlock.micrometer.internal.Definition.CLASS_TAG;

import dev.featherlock.micrometer.internal.Agent;
import dev.featherlock.micrometer.internal.Agent.Bucket;
import io.prometheus.metrics.model.registry.Collector;
import io.prometheus.metrics.model.snapshots.ClassicHistogramBuckets;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot.HistogramDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import java.util.List;

/**
 * Hands the blocked times to Prometheus's registry as they are. A Micrometer timer would have to be
 * told of each event since the last scrape, which may have been days ago.
 */
final class BlockedHistogram implements Collector {
  private static final double NANOS_PER_SECOND = 1e9;

  private final Agent agent;

  BlockedHistogram(Agent agent) {
    this.agent = agent;
  }

  @Override
  public MetricSnapshot collect() {
    HistogramSnapshot.Builder histogram =
        HistogramSnapshot.builder()
            .name(BLOCKED.meterName().replace('.', '_') + "_seconds")
            .help(BLOCKED.description());
    for (String label : agent.labels()) {
      histogram.dataPoint(dataPoint(label, agent.blocked(label)));
    }
    return histogram.build();
  }

  private static HistogramDataPointSnapshot dataPoint(String label, List<Bucket> buckets) {
    double[] bounds =
        buckets.stream().mapToDouble(b -> b.boundNanos() / NANOS_PER_SECOND).toArray();
    bounds[bounds.length - 1] = Double.POSITIVE_INFINITY;
    long[] counts = buckets.stream().mapToLong(Bucket::count).toArray();
    return HistogramDataPointSnapshot.builder()
        .labels(Labels.of(CLASS_TAG, label))
        .classicHistogramBuckets(ClassicHistogramBuckets.of(bounds, counts))
        .sum(buckets.stream().mapToLong(Bucket::totalNanos).sum() / NANOS_PER_SECOND)
        .build();
  }
}
