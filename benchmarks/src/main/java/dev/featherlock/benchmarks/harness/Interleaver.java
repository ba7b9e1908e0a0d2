package dev.featherlock.benchmarks.harness;

import java.io.IOException;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;

/** Runs the variants of a row in turn, so that a drift in the machine's speed hits all alike. */
public final class Interleaver {
  /** Runs one cell once. */
  public interface Starter {
    /** Returns when the JVM has ended. */
    Run launch(Jdk jdk, Row row, Variant variant, Effort effort)
        throws IOException, InterruptedException;
  }

  private final Starter starter;
  private final PrintStream progress;
  private final int planned;
  private final long startNanos = System.nanoTime();
  private int done;

  /** Prints a line of progress after each of the planned runs. */
  public Interleaver(Starter starter, int planned, PrintStream progress) {
    this.starter = starter;
    this.planned = planned;
    this.progress = progress;
  }

  /** Measures a row. A variant that went wrong once is not given more time. */
  public Results measure(Jdk jdk, Row row, Effort effort) throws IOException, InterruptedException {
    List<Run> runs = new ArrayList<>();
    for (int repeat = 0; repeat < effort.runs(); repeat++) {
      for (Variant variant : row.variants()) {
        done++;
        if (new Results(runs).cell(row.name(), variant.name()).trouble().isEmpty()) {
          Run run = starter.launch(jdk, row, variant, effort);
          Run checked = runs.isEmpty() ? run : run.checkedAgainst(runs.get(0));
          runs.add(checked);
          show(checked);
        }
      }
    }
    return new Results(runs);
  }

  private void show(Run run) {
    long elapsed = TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - startNanos);
    progress.printf(
        Locale.ROOT,
        "[%d/%d, %d s, about %d s left] JDK %d, %s, %s: %s%n",
        done,
        planned,
        elapsed,
        elapsed * (planned - done) / done,
        run.jdk(),
        run.row(),
        run.variant(),
        run.outcome() == Outcome.OK ? run.figures() : run.outcome().label());
  }
}
