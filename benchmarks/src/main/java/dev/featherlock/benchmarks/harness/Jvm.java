package dev.featherlock.benchmarks.harness;

import dev.featherlock.benchmarks.probe.Crew;
import dev.featherlock.benchmarks.probe.Probe;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A measured JVM while it runs. One that fails or is late is stopped, and answers no more. */
final class Jvm implements Player, AutoCloseable {
  private static final int LINES_OF_A_FAILURE = 25;

  private final Process process;
  private final PrintStream input;
  private final PrintStream log;
  private final long graceMillis;

  /** Each line of its output, and an empty value at the end. */
  private final BlockingQueue<Optional<String>> output = new LinkedBlockingQueue<>();

  private final Deque<String> lastLines = new ArrayDeque<>();
  private final Map<String, String> figures = new HashMap<>();
  private Outcome outcome = Outcome.OK;

  /** Starts it. The log receives its last output if it fails. */
  Jvm(List<String> command, double graceSeconds, PrintStream log) throws IOException {
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    // Settings in the environment would change the measurement without showing in its results.
    builder.environment().keySet().removeIf(name -> name.startsWith("FEATHERLOCK_"));
    this.log = log;
    graceMillis = Math.round(1e3 * graceSeconds);
    process = builder.start();
    input = new PrintStream(process.getOutputStream(), true, StandardCharsets.UTF_8);
    Crew.daemon(this::readOutput).start();
  }

  Outcome outcome() {
    return outcome;
  }

  /** The last value of each figure that it has reported. */
  Map<String, String> figures() {
    return Map.copyOf(figures);
  }

  /** Waits until it has done its first round, and can take turns. */
  void awaitChecksum() throws InterruptedException {
    awaitFigure(Probe.CHECKSUM, 0);
  }

  @Override
  public double turn(long millis) throws InterruptedException {
    input.println(millis);
    return awaitFigure(Probe.TIME, millis).map(Double::valueOf).orElse(Double.NaN);
  }

  /** Collects the figures of a program that ends by itself after about this long. */
  void awaitExit(long millis) throws InterruptedException {
    long deadline = deadline(millis);
    if (!process.waitFor(deadline - System.nanoTime(), TimeUnit.NANOSECONDS)) {
      stop(Outcome.TIMED_OUT);
    }
    boolean more = true;
    while (more) {
      more = takeLine(deadline);
    }
    if (outcome == Outcome.OK && process.exitValue() != 0) {
      stop(Outcome.FAILED);
    }
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }

  private Optional<String> awaitFigure(String key, long millis) throws InterruptedException {
    long deadline = deadline(millis);
    figures.remove(key);
    while (outcome == Outcome.OK && !figures.containsKey(key)) {
      if (!takeLine(deadline) && outcome == Outcome.OK) {
        stop(Outcome.FAILED);
      }
    }
    return Optional.ofNullable(figures.get(key));
  }

  /** Returns false if the output has ended, or if the deadline has passed. */
  private boolean takeLine(long deadline) throws InterruptedException {
    Optional<String> next = output.poll(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
    if (next == null) {
      stop(Outcome.TIMED_OUT);
      return false;
    }
    next.ifPresent(this::note);
    return next.isPresent();
  }

  private void note(String line) {
    if (line.startsWith(Probe.PREFIX)) {
      figures.putAll(Run.parseFigures(Stream.of(line.substring(Probe.PREFIX.length()))));
      return;
    }
    lastLines.add(line);
    if (lastLines.size() > LINES_OF_A_FAILURE) {
      lastLines.remove();
    }
  }

  private long deadline(long millis) {
    return System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis + graceMillis);
  }

  private void stop(Outcome reason) {
    outcome = reason;
    close();
    if (reason == Outcome.FAILED) {
      lastLines.forEach(log::println);
    }
  }

  private void readOutput() {
    try (BufferedReader lines = process.inputReader(StandardCharsets.UTF_8)) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        output.add(Optional.of(line));
      }
    } catch (IOException e) {
      // Stopping the JVM closes the stream under this thread.
      output.add(Optional.of(e.toString()));
    } finally {
      output.add(Optional.empty());
    }
  }
}
