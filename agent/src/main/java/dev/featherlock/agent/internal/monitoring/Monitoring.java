package dev.featherlock.agent.internal.monitoring;

import dev.featherlock.agent.internal.options.Log;
import dev.featherlock.agent.internal.options.Options;
import dev.featherlock.agent.internal.options.Version;
import dev.featherlock.agent.internal.report.Reporter;
import dev.featherlock.instrumentation.internal.weave.LoadedClasses;
import dev.featherlock.runtime.internal.metrics.Readings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import jdk.internal.access.SharedSecrets;

/** Starts what publishes the counters. */
public final class Monitoring {
  /** Among the JDK's own shutdown hooks: after the application's, whose locking counts too. */
  private static final int REPORT_SLOT = 6;

  private Monitoring() {}

  /** Called once, before {@code main}, if acquisitions are counted. */
  public static void start(Options options, LoadedClasses classes, Log log) {
    Readings.describe(options.storageName(), Version.VALUE);
    Integer port = options.metricsPort();
    Path file = options.report();
    if (port == null && file == null) {
      return;
    }
    Reporter reporter = new Reporter(classes, System.nanoTime(), false, List.of());
    if (port != null) {
      new EndpointStarter(options.metricsHost(), port, pages(reporter, log), log).start();
    }
    if (file != null) {
      Reporter.warningFor(file).ifPresent(log::warn);
      atExit(() -> reporter.write(file, log));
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

  private static void atExit(Runnable task) {
    try {
      SharedSecrets.getJavaLangAccess().registerShutdownHook(REPORT_SLOT, false, task);
    } catch (InternalError taken) {
      Runtime.getRuntime().addShutdownHook(Daemons.create("report", task));
    }
  }
}
