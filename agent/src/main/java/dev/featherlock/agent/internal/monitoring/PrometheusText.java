package dev.featherlock.agent.internal.monitoring;

import dev.featherlock.agent.internal.options.Log;
import dev.featherlock.micrometer.internal.Agent;
import dev.featherlock.micrometer.internal.LiveMeters;
import dev.featherlock.runtime.internal.metrics.Export;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import org.jspecify.annotations.Nullable;

/** The meters in Prometheus's text format. Micrometer is not loaded until the first scrape. */
final class PrometheusText {
  static final String CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

  private static @Nullable PrometheusText instance;

  private final PrometheusMeterRegistry registry;
  private final LiveMeters meters;

  private PrometheusText() {
    Agent agent = new Agent(Export.class);
    registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    registry.getPrometheusRegistry().register(new BlockedHistogram(agent));
    meters = new LiveMeters(agent, registry, LiveMeters.Extent.ALL);
  }

  /** Returns a string, so that no lock of ours is held while a client reads. */
  static synchronized String scrape(Log log) {
    if (instance == null) {
      MicrometerLog.install(log);
      instance = new PrometheusText();
    }
    instance.meters.discover();
    return instance.registry.scrape(CONTENT_TYPE);
  }
}
