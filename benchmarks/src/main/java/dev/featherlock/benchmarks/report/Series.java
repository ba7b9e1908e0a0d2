package dev.featherlock.benchmarks.report;

import java.util.List;

/**
 * The values that a chart draws in one colour.
 *
 * @param name its entry in the legend
 * @param values one for each of the chart's categories; NaN leaves a gap
 */
public record Series(String name, List<Double> values) {
  /** Copies the values. */
  public Series {
    values = List.copyOf(values);
  }

  static void requireOneValueEach(List<Series> all, List<String> categories) {
    for (Series series : all) {
      if (series.values.size() != categories.size()) {
        throw new IllegalArgumentException(series + " needs one value for each of " + categories);
      }
    }
  }
}
