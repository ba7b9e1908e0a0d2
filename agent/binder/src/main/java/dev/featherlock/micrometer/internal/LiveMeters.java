package dev.featherlock.micrometer.internal;

import static dev.featherlock.micrometer.internal.Definition.ACQUISITIONS;
import static dev.featherlock.micrometer.internal.Definition.BLOCKED_LONGEST;
import static dev.featherlock.micrometer.internal.Definition.BLOCKED_THREADS;
import static dev.featherlock.micrometer.internal.Definition.CAUSED;
import static dev.featherlock.micrometer.internal.Definition.CLASSES;
import static dev.featherlock.micrometer.internal.Definition.CLASS_TAG;
import static dev.featherlock.micrometer.internal.Definition.DEADLOCKED_THREADS;
import static dev.featherlock.micrometer.internal.Definition.DEFLATIONS;
import static dev.featherlock.micrometer.internal.Definition.HANDOVERS;
import static dev.featherlock.micrometer.internal.Definition.INFLATIONS;
import static dev.featherlock.micrometer.internal.Definition.INFO;
import static dev.featherlock.micrometer.internal.Definition.REVOCATIONS;
import static dev.featherlock.micrometer.internal.Definition.WAITED;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.FunctionTimer;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.TimeGauge;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/**
 * Registers the meters that read the agent's counters when a registry asks: all but the histogram
 * of blocked times, for which Micrometer has no such meter. Not safe for concurrent use.
 */
public final class LiveMeters {
  private static final List<String> PATHS =
      List.of("reserved", "atomic", "nested", "contended", "jvm");
  private static final List<Definition> IF_KNOWN =
      List.of(HANDOVERS, REVOCATIONS, INFLATIONS, DEFLATIONS);

  /**
   * A function meter holds an object weakly, and stops when that is gone. This object is never
   * collected.
   */
  private static final Object ANCHOR = new Object();

  private static final double NANOS_PER_SECOND = 1e9;

  /** Which series are published while they are zero. */
  public enum Extent {
    ALL,
    /** Every series is published, except the gauges of locks that no thread has waited for. */
    COUNTERS,
    NONE
  }

  private final Agent agent;
  private final MeterRegistry registry;
  private final Extent zeros;

  /** The series that are registered. Each is given by its label and by a name within that label. */
  private final Set<List<String>> registered = new HashSet<>();

  /** Registers the meters that have no {@code class} tag. */
  public LiveMeters(Agent agent, MeterRegistry registry, Extent zeros) {
    this.agent = agent;
    this.registry = registry;
    this.zeros = zeros;
    Gauge.builder(INFO.meterName(), () -> 1)
        .description(INFO.description())
        .tags(agent.info().entrySet().stream().map(e -> Tag.of(e.getKey(), e.getValue())).toList())
        .register(registry);
    for (String outcome : agent.classes().keySet()) {
      register(
          CLASSES, Tags.of("outcome", outcome), () -> agent.classes().getOrDefault(outcome, 0L));
    }
  }

  /** Registers the series that have become due. */
  public void discover() {
    Set<String> blockedNow = agent.blockedThreads().keySet();
    for (String label : agent.labels()) {
      Tags tags = Tags.of(CLASS_TAG, label);
      Map<String, Long> counters = agent.counters(label);
      for (String path : PATHS) {
        if (isDue(counters.getOrDefault(path, 0L))) {
          once(
              label,
              path,
              () -> register(ACQUISITIONS, tags.and("path", path), () -> read(label, path)));
        }
      }
      for (Definition meter : IF_KNOWN) {
        Long count = counters.get(meter.key());
        if (count != null && isDue(count)) {
          once(label, meter.key(), () -> register(meter, tags, () -> read(label, meter.key())));
        }
      }
      if (isDue(counters.getOrDefault("waits", 0L))) {
        once(label, "waits", () -> registerWaited(label, tags));
      }
      Set<String> causes = agent.caused(label).keySet();
      boolean waitedFor = !causes.isEmpty() || blockedNow.contains(label);
      if (agent.knowsCauses && (waitedFor || zeros == Extent.ALL)) {
        once(label, "gauges", () -> registerGauges(label, tags));
      }
      for (String method : causes) {
        once(label, "caused " + method, () -> registerCaused(label, method, tags));
      }
    }
  }

  private boolean isDue(long value) {
    return value > 0 || zeros != Extent.NONE;
  }

  /** A registration that fails, as on a full heap, is tried again the next time. */
  private void once(String label, String series, Runnable registration) {
    List<String> key = List.of(label, series);
    if (!registered.contains(key)) {
      registration.run();
      registered.add(key);
    }
  }

  private void registerGauges(String label, Tags tags) {
    Gauge.builder(BLOCKED_THREADS.meterName(), () -> blockedThreadsOf(label)[0])
        .description(BLOCKED_THREADS.description())
        .tags(tags)
        .register(registry);
    TimeGauge.builder(
            BLOCKED_LONGEST.meterName(), () -> blockedThreadsOf(label)[1], TimeUnit.NANOSECONDS)
        .description(BLOCKED_LONGEST.description())
        .tags(tags)
        .strongReference(true)
        .register(registry);
    Gauge.builder(DEADLOCKED_THREADS.meterName(), () -> blockedThreadsOf(label)[2])
        .description(DEADLOCKED_THREADS.description())
        .tags(tags)
        .register(registry);
  }

  private long[] blockedThreadsOf(String label) {
    return agent.blockedThreads().getOrDefault(label, new long[3]);
  }

  private void registerCaused(String label, String method, Tags tags) {
    FunctionCounter.builder(
            CAUSED.meterName(),
            ANCHOR,
            unused -> agent.caused(label).getOrDefault(method, 0L) / NANOS_PER_SECOND)
        .description(CAUSED.description())
        .baseUnit("seconds")
        .tags(tags.and("method", method))
        .register(registry);
  }

  private void registerWaited(String label, Tags tags) {
    FunctionTimer.builder(
            WAITED.meterName(),
            ANCHOR,
            unused -> read(label, "waits"),
            unused -> (double) read(label, "waitedNanos"),
            TimeUnit.NANOSECONDS)
        .description(WAITED.description())
        .tags(tags)
        .register(registry);
  }

  private long read(String label, String counter) {
    return agent.counters(label).getOrDefault(counter, 0L);
  }

  private void register(Definition meter, Tags tags, LongSupplier value) {
    FunctionCounter.builder(meter.meterName(), ANCHOR, unused -> (double) value.getAsLong())
        .description(meter.description())
        .tags(tags)
        .register(registry);
  }
}
