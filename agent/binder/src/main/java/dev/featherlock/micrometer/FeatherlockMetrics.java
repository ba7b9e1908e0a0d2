package dev.featherlock.micrometer;

import dev.featherlock.micrometer.internal.Agent;
import dev.featherlock.micrometer.internal.Binding;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Publishes the Featherlock agent's meters in an application's own registry.
 *
 * <pre>{@code
 * FeatherlockMetrics.lean().bindTo(registry);
 * }</pre>
 *
 * <p>The agent must be counting, as it is with the option {@code metrics=on}. Without the agent
 * this binder does nothing.
 *
 * <p>Counters are always up to date. A daemon thread adds the meters of newly locked classes, and
 * new blocked times, four times a second, until the registry or this binder is closed. To bind to
 * one registry again, with this binder or another, counts nothing twice.
 */
public final class FeatherlockMetrics implements MeterBinder, AutoCloseable {
  private static final AtomicBoolean WARNED = new AtomicBoolean();

  private final Optional<Agent> agent;
  private final boolean lean;
  private final List<Binding> bindings = new CopyOnWriteArrayList<>();

  /**
   * Creates a binder for the agent in this JVM, if there is one. It publishes every counter of
   * every locked class, even those that are zero: some thousands of series for a large application.
   */
  public FeatherlockMetrics() {
    this(Agent.find(), false);
  }

  FeatherlockMetrics(Optional<Agent> agent, boolean lean) {
    this.agent = agent;
    this.lean = lean;
  }

  /** A binder that publishes a series once it is not zero, and four buckets for each histogram. */
  public static FeatherlockMetrics lean() {
    return new FeatherlockMetrics(Agent.find(), true);
  }

  @Override
  public void bindTo(MeterRegistry registry) {
    if (agent.isEmpty()) {
      return;
    }
    if (agent.get().counting()) {
      bindings.stream()
          .filter(binding -> binding.serves(registry))
          .findAny()
          .ifPresentOrElse(
              Binding::resume, () -> bindings.add(Binding.start(agent.get(), registry, lean)));
    } else if (!WARNED.getAndSet(true)) {
      System.getLogger(FeatherlockMetrics.class.getName())
          .log(
              Level.WARNING,
              "The Featherlock agent is running but not counting, so it has no meters to publish."
                  + " Start the JVM with -Dfeatherlock.metrics=on.");
    }
  }

  /** Brings the registries up to date at once, as before a short program's only report. */
  public void refresh() {
    bindings.forEach(Binding::refresh);
  }

  /** Brings the registries up to date for the last time, and stops the daemon threads. */
  @Override
  public void close() {
    bindings.forEach(Binding::stop);
    bindings.clear();
  }
}
