package dev.featherlock.agent.internal.report;

import dev.featherlock.agent.internal.options.Log;
import dev.featherlock.agent.internal.options.Options;
import dev.featherlock.agent.internal.profile.Profiler;
import dev.featherlock.agent.internal.profile.Stacks;
import dev.featherlock.agent.internal.profile.Stall;
import dev.featherlock.instrumentation.internal.weave.LoadedClasses;
import dev.featherlock.runtime.internal.profile.Snapshots;
import dev.featherlock.runtime.internal.snapshot.ClassCounts;
import dev.featherlock.runtime.internal.snapshot.Snapshot;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Makes reports of this JVM's counters. The formats are not loaded until one is asked for. */
public final class Reporter {
  private final LoadedClasses classes;
  private final Profiler profiler;
  private final FieldNames fields;
  private final long originNanos;
  private final boolean attached;
  private final List<String> notes;

  /** The counters at one moment. */
  private record Reading(long nanos, Snapshot snapshot, Stacks stacks, Spent spent) {}

  /**
   * Prepares to report.
   *
   * @param originNanos by {@code System.nanoTime}, as long ago as the counters have been counting
   * @param notes what limits the figures, besides the limits of every report
   */
  public Reporter(
      Instrumentation jvm,
      LoadedClasses classes,
      Profiler profiler,
      long originNanos,
      boolean attached,
      List<String> notes) {
    this.classes = classes;
    this.profiler = profiler;
    this.fields = new FieldNames(jvm);
    this.originNanos = originNanos;
    this.attached = attached;
    this.notes = List.copyOf(notes);
  }

  /**
   * Renders all figures so far for a server, which has the JSON format at {@code report.json}
   * beside the page.
   */
  public String sinceTheStart(Format format) {
    return format.render(report(null, read()), true);
  }

  /** Renders a report of only what happens from now until the window has passed. */
  public String after(Duration window, Format format) throws InterruptedException {
    Reading earlier = read();
    TimeUnit.NANOSECONDS.sleep(earlier.nanos() + window.toNanos() - System.nanoTime());
    return format.render(report(earlier, read()), true);
  }

  /** Whether nothing has been counted. */
  boolean isEmpty() {
    return read().snapshot().locks().stream()
        .allMatch(lock -> lock.total().acquisitions() + lock.total().blocked().count() == 0);
  }

  /** A warning, if {@link #write} could not write this file as things are. */
  public static Optional<String> warningFor(Path file) {
    return AtomicFile.obstacle(file).map(why -> "the report " + file + " can't be written: " + why);
  }

  /** Writes the format that the file's name asks for. Failure is a warning, and returns false. */
  public boolean write(Path file, Log log) {
    try {
      String name = file.toString().toLowerCase(Locale.ROOT);
      Format format =
          name.endsWith("html") ? Format.PAGE : name.endsWith("json") ? Format.JSON : Format.TEXT;
      AtomicFile.write(file, format.render(report(null, read()), false));
      log.debug("wrote the report to " + file);
      return true;
    } catch (IOException | RuntimeException | LinkageError | VirtualMachineError failure) {
      boolean plain = failure.getClass() == IOException.class;
      log.warn(
          "could not write the report " + file + ": " + (plain ? failure.getMessage() : failure));
      return false;
    }
  }

  private Reading read() {
    profiler.catchUp();
    return new Reading(System.nanoTime(), Snapshots.take(), profiler.stacks(), Spent.soFar());
  }

  private Report report(@Nullable Reading earlier, Reading now) {
    List<Stall> stalls = profiler.stalls();
    Snapshot snapshot = now.snapshot();
    List<ClassCounts> counts =
        earlier == null
            ? snapshot.locks()
            : Window.between(earlier.snapshot().locks(), snapshot.locks());
    Custodies custodies =
        new Custodies(classes, snapshot.info().algorithm().equals(Options.OBSERVE));
    List<String> allNotes = new ArrayList<>(notes);
    allNotes.addAll(profiler.notes());
    allNotes.add(
        "Of java.util.concurrent's locks and those inside the JDK's own classes, only the waits are"
            + " seen, and no acquisition is counted. Owner locality is unknown for the JDK's objects.");
    Report.Run run =
        new Report.Run(
            System.getProperty("sun.java.command", "unknown").split(" ", 2)[0],
            ProcessHandle.current().pid(),
            Runtime.version().toString(),
            attached,
            Instant.now().truncatedTo(ChronoUnit.SECONDS),
            Duration.ofNanos(now.nanos() - (earlier == null ? originNanos : earlier.nanos())),
            earlier != null);
    return new Report(
        run,
        snapshot.info(),
        snapshot.classes(),
        counts.stream().map(custodies::explain).toList(),
        stalls,
        earlier == null ? now.stacks() : now.stacks().since(earlier.stacks()),
        fields.of(counts),
        Calibration.costs(),
        now.spent().since(earlier == null ? Spent.NOTHING : earlier.spent()),
        allNotes);
  }
}
