package dev.featherlock.benchmarks.probe;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;

/** Repeats a round of work through the warm-up and then through the measurement. */
public final class Rounds {
  private Rounds() {}

  /** What each round after the warm-up returned. Either phase has at least one round. */
  public static <T> List<T> measure(Callable<T> round) throws Exception {
    repeat(round, Probe.warmUp());
    return repeat(round, Probe.measurement());
  }

  /** The middle value, or the mean of the two in the middle; NaN if there are none. */
  public static double median(List<? extends Number> values) {
    double[] sorted = values.stream().mapToDouble(Number::doubleValue).sorted().toArray();
    int n = sorted.length;
    return n == 0 ? Double.NaN : (sorted[(n - 1) / 2] + sorted[n / 2]) / 2;
  }

  private static <T> List<T> repeat(Callable<T> round, Duration time) throws Exception {
    List<T> results = new ArrayList<>();
    long deadline = System.nanoTime() + time.toNanos();
    do {
      results.add(round.call());
    } while (System.nanoTime() - deadline < 0);
    return results;
  }
}
