package dev.featherlock.agent.internal.monitoring;

import dev.featherlock.agent.internal.options.Log;
import dev.featherlock.agent.internal.options.Options;
import dev.featherlock.agent.internal.options.Version;
import dev.featherlock.agent.internal.report.ReportFile;
import dev.featherlock.agent.internal.report.Reporter;
import dev.featherlock.instrumentation.internal.weave.LoadedClasses;
import dev.featherlock.runtime.internal.metrics.Readings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Starts what publishes the counters. */
public final class Monitoring {
  private Monitoring() {}

  /** Called once, before {@code main}, if acquisitions are counted. */
  public static void start(Options options, LoadedClasses classes, Log log) {
    Readings.describe(options.storageName(), Version.VALUE);
    Integer port = options.metricsPort();
    Path file = options.report() == null ? null : options.report().resolve();
    if (port == null && file == null) {
      return;
    }
    Reporter reporter = new Reporter(classes, System.nanoTime(), false, List.of());
    if (port != null) {
      new EndpointStarter(options.metricsHost(), port, pages(reporter, log), log).start();
    }
    if (file != null) {
      Reporter.warningFor(file).ifPresent(log::warn);
      ReportFile claimed = ReportFile.claim(file);
      Daemons.atExit(Daemons.Exit.REPORT, () -> claimed.write(reporter, log));
    }
  }

  /**
   * Opens the endpoint for an attached agent, whose thread is a daemon; by default on a free port.
   *
   * @param catchUp brings the counters up to date, before each page
   * @throws IOException with a message for the user
   */
  public static Server serve(Options options, Reporter reporter, Runnable catchUp, Log log)
      throws IOException {
    Map<String, Page> pages = new HashMap<>(pages(reporter, log));
    pages.replaceAll((path, page) -> page.after(catchUp));
    int port = Objects.requireNonNullElse(options.metricsPort(), 0);
    return new EndpointStarter(options.metricsHost(), port, pages, log).openNow();
  }

  /** What is served, by path. */
  private static Map<String, Page> pages(Reporter reporter, Log log) {
    return Map.of(
        "/metrics", new Page(PrometheusText.CONTENT_TYPE, () -> PrometheusText.scrape(log)),
        "/", new Page("text/html; charset=utf-8", reporter::livePage),
        "/report.json", new Page("application/json", reporter::json),
        "/report.txt", new Page(Endpoint.PLAIN_TEXT, reporter::text));
  }
}
