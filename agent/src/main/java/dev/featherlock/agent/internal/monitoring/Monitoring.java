package dev.featherlock.agent.internal.monitoring;

import dev.featherlock.agent.internal.options.Log;
import dev.featherlock.agent.internal.options.Options;
import dev.featherlock.agent.internal.options.Version;
import dev.featherlock.instrumentation.internal.weave.LoadedClasses;
import dev.featherlock.runtime.internal.metrics.Readings;
import java.util.Map;

/** Starts what publishes the counters. */
public final class Monitoring {
  private Monitoring() {}

  /** Called once, before {@code main}, if acquisitions are counted. */
  public static void start(Options options, LoadedClasses classes, Log log) {
    Readings.describe(options.storageName(), Version.VALUE);
    Integer port = options.metricsPort();
    if (port != null) {
      new EndpointStarter(options.metricsHost(), port, pages(log), log).start();
    }
  }

  /** What is served, by path. */
  private static Map<String, Page> pages(Log log) {
    return Map.of(
        "/metrics", new Page(PrometheusText.CONTENT_TYPE, () -> PrometheusText.scrape(log)));
  }
}
