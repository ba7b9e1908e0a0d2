package dev.featherlock.benchmarks.harness;

import java.io.IOException;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;

/** Runs a row several times, checks its checksums against the baseline's, and shows progress. */
public final class Repeater {
  /** Runs a row once. */
  public interface Starter {
    /** Returns a run for each variant, the baseline's first. */
    List<Run> launch(Jdk jdk, Row row, Effort effort) throws IOException, InterruptedException;
  }

  private final Starter starter;
  private final PrintStream progress;
  private final int planned;
  private final long startNanos = System.nanoTime();
  private int done;

  /** Prints a line of progress after each of the planned runs of a row. */
  public Repeater(Starter starter, int planned, PrintStream progress) {
    this.starter = starter;
    this.planned = planned;
    this.progress = progress;
  }

  /** Measures a row. A variant that went wrong once is not given more time. */
  public Results measure(Jdk jdk, Row row, Effort effort) throws IOException, InterruptedException {
    List<Run> runs = new ArrayList<>();
    Predicate<Variant> sound =
        variant -> new Results(runs).cell(row.name(), variant.name()).trouble().isEmpty();
    for (int repeat = 0; repeat < effort.runs(); repeat++) {
      done++;
      if (sound.test(row.variants().get(0))) {
        List<Run> launched = starter.launch(jdk, row.keeping(sound), effort);
        List<Run> checked =
            launched.stream().map(run -> run.checkedAgainst(launched.get(0))).toList();
        runs.addAll(checked);
        progress.printf(
            Locale.ROOT,
            "[%d/%d, %d s] JDK %d, %s: %s%n",
            done,
            planned,
            Duration.ofNanos(System.nanoTime() - startNanos).toSeconds(),
            jdk.feature(),
            row.name(),
            String.join(", ", checked.stream().map(Repeater::summary).toList()));
      }
    }
    return new Results(runs);
  }

  private static String summary(Run run) {
    String speedUp = run.figures().get(Run.SPEED_UP);
    return run.outcome() == Outcome.OK && speedUp != null
        ? String.format(Locale.ROOT, "%s %.2fx", run.variant(), Double.valueOf(speedUp))
        : run.variant() + " " + run.outcome().label();
  }
}
