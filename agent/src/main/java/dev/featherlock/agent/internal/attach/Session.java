package dev.featherlock.agent.internal.attach;

import dev.featherlock.agent.internal.monitoring.Monitoring;
import dev.featherlock.agent.internal.monitoring.Server;
import dev.featherlock.agent.internal.options.Log;
import dev.featherlock.agent.internal.options.Options;
import dev.featherlock.agent.internal.profile.Profiler;
import dev.featherlock.agent.internal.report.Reporter;
import dev.featherlock.agent.internal.startup.LateStart;
import dev.featherlock.agent.internal.threads.Daemons;
import dev.featherlock.instrumentation.internal.cache.RewriteCache;
import dev.featherlock.instrumentation.internal.weave.Weaver;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One period of measuring a JVM that was running already, from attach until detach or exit. */
final class Session {
  private static final String RUNNING_METHODS =
      "A method that was running at the attach is counted from its next call.";

  private final Log log;
  private final @Nullable Path reportFile;
  private final long originNanos;
  private final List<String> notes = new ArrayList<>(List.of(RUNNING_METHODS));
  private final ReversibleWeaving weaving;
  private final Profiler profiler;
  private final Reporter reporter;
  private final Server server;
  private final Thread atExit = Daemons.create("exit", this::stopPublishing);

  /** Changes no class yet, and leaves nothing running if it throws. */
  Session(Options options, Instrumentation jvm, long earlierNanos) throws IOException {
    log = new Log(options.log());
    reportFile = options.report() == null ? null : options.report().resolve();
    Weaver weaver = LateStart.observe(options, log);
    weaving = new ReversibleWeaving(jvm, weaver, log);
    profiler = new Profiler(jvm, RewriteCache.NONE, true, options.jfr(), log);
    if (earlierNanos > 0) {
      notes.add("The counters go on from an earlier attach.");
    }
    originNanos = System.nanoTime() - earlierNanos;
    reporter = new Reporter(jvm, weaver.loadedClasses(), profiler, originNanos, true, notes);
    server = Monitoring.serve(options, reporter, profiler, log);
  }

  /** Starts counting, and returns what to tell the user. */
  String start() {
    Runtime.getRuntime().addShutdownHook(atExit);
    profiler.start();
    String changes = weaving.apply();
    log.info("attached, algorithm=observe; metrics at " + url() + "metrics");
    List<String> lines = new ArrayList<>();
    lines.add("Attached, with algorithm=observe. " + changes);
    lines.add("Report:  " + url());
    lines.add("Metrics: " + url() + "metrics");
    lines.addAll(notes);
    lines.addAll(profiler.notes());
    if (reportFile != null) {
      lines.add(
          Reporter.warningFor(reportFile)
              .map(warning -> "Warning: " + warning)
              .orElse("At detach or exit the report goes to " + reportFile));
    }
    return String.join("\n", lines);
  }

  /** Undoes all that can be undone, and returns what to tell the user. */
  String end() {
    Runtime.getRuntime().removeShutdownHook(atExit);
    String changes = weaving.undo();
    boolean written = stopPublishing();
    profiler.stop();
    log.info("detached");
    String report = written ? "\nWrote " : "\nWarning: could not write ";
    return "Detached. " + changes + (reportFile == null ? "" : report + reportFile);
  }

  String url() {
    return server.url();
  }

  long measuredNanos() {
    return System.nanoTime() - originNanos;
  }

  /** Returns whether a report was written. */
  private boolean stopPublishing() {
    server.close();
    if (reportFile == null) {
      return false;
    }
    return reporter.write(reportFile, log);
  }
}
