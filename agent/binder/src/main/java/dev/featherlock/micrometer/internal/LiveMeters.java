package dev.featherlock.micrometer.internal;

import static dev.featherlock.micrometer.internal.Definition.ACQUISITIONS;
import static dev.featherlock.micrometer.internal.Definition.CLASSES;
import static dev.featherlock.micrometer.internal.Definition.CLASS_TAG;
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
import java.util.EnumSet;
import java.util.HashMap;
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

  /** A function meter holds an object weakly, and stops when that is gone. This one stays. */
  private static final Object ANCHOR = new Object();

  private final Agent agent;
  private final MeterRegistry registry;

  /** For each label that has been seen, the meters whose figures are not known yet. */
  private final Map<String, Set<Definition>> awaited = new HashMap<>();

  /** Registers the meters that have no {@code class} tag. */
  public LiveMeters(Agent agent, MeterRegistry registry) {
    this.agent = agent;
    this.registry = registry;
    Gauge.builder(INFO.meterName(), () -> 1)
        .description(INFO.description())
        .tags(agent.info().entrySet().stream().map(e -> Tag.of(e.getKey(), e.getValue())).toList())
        .register(registry);
    for (String outcome : agent.classes().keySet()) {
      register(
          CLASSES, Tags.of("outcome", outcome), () -> agent.classes().getOrDefault(outcome, 0L));
    }
  }

  /** Registers the meters of classes that are new, and figures that have become known. */
  public void discover() {
    for (String label : agent.labels()) {
      Tags tags = Tags.of(CLASS_TAG, label);
      Set<Definition> unknown = awaited.get(label);
      if (unknown == null) {
        registerAlwaysKnown(label, tags);
        unknown = EnumSet.copyOf(IF_KNOWN);
        awaited.put(label, unknown);
      }
      if (!unknown.isEmpty()) {
        registerNewlyKnown(label, tags, unknown);
      }
    }
  }

  private void registerAlwaysKnown(String label, Tags tags) {
    for (String path : PATHS) {
      register(ACQUISITIONS, tags.and("path", path), () -> read(label, path));
    }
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

  private void registerNewlyKnown(String label, Tags tags, Set<Definition> unknown) {
    Map<String, Long> known = agent.counters(label);
    for (Definition meter : IF_KNOWN) {
      if (known.containsKey(meter.key()) && unknown.remove(meter)) {
        register(meter, tags, () -> read(label, meter.key()));
      }
    }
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
