package dev.featherlock.benchmarks.probe;

import java.util.List;

/** The statistic behind every published figure. */
public final class Median {
  private Median() {}

  /** The middle value, or the mean of the two in the middle; NaN if there are none. */
  public static double of(List<? extends Number> values) {
    double[] sorted = values.stream().mapToDouble(Number::doubleValue).sorted().toArray();
    int n = sorted.length;
    return n == 0 ? Double.NaN : (sorted[(n - 1) / 2] + sorted[n / 2]) / 2;
  }
}
