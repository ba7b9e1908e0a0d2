package dev.featherlock.agent.internal.monitoring;

import dev.featherlock.agent.internal.options.Log;
import dev.featherlock.agent.internal.options.Options;
import dev.featherlock.agent.internal.options.Version;
import dev.featherlock.agent.internal.profile.Profiler;
import dev.featherlock.agent.internal.report.ReportFile;
import dev.featherlock.agent.internal.report.Reporter;
import dev.featherlock.agent.internal.threads.Daemons;
import dev.featherlock.instrumentation.internal.cache.RewriteCache;
import dev.featherlock.instrumentation.internal.weave.LoadedClasses;
import dev.featherlock.runtime.internal.profile.Snapshots;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;

/** Starts what publishes the counters. */
public final class Monitoring {
  private Monitoring() {}

  /** Called once, before {@code main}, if acquisitions are counted. */
  public static void start(
      Options options, Instrumentation jvm, LoadedClasses classes, RewriteCache cache, Log log) {
    Snapshots.describe(options.storageName(), Version.VALUE);
    Profiler profiler = new Profiler(jvm, cache, false, options.jfr(), log);
    profiler.startBeforeMain();
    Integer port = options.metricsPort();
    Path file = options.report() == null ? null : options.report().resolve();
    if (port == null && file == null) {
      return;
    }
    Reporter reporter = new Reporter(jvm, classes, profiler, System.nanoTime(), false, List.of());
    if (port != null) {
      new EndpointStarter(options.metricsHost(), port, new Pages(reporter, profiler, log), log)
          .start();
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
   * @throws IOException with a message for the user
   */
  public static Server serve(Options options, Reporter reporter, Profiler profiler, Log log)
      throws IOException {
    Pages pages = new Pages(reporter, profiler, log);
    int port = Objects.requireNonNullElse(options.metricsPort(), 0);
    return new EndpointStarter(options.metricsHost(), port, pages, log).openNow();
  }
}
