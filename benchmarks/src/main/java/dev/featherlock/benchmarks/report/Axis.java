package dev.featherlock.benchmarks.report;

import java.util.List;
import java.util.stream.IntStream;

/** A linear axis from zero, with ticks at round numbers. */
record Axis(double step, int steps) {
  private static final int MOST_STEPS = 6;

  /** The shortest such axis that holds every value. */
  static Axis covering(List<Series> all) {
    double largest =
        all.stream()
            .flatMap(series -> series.values().stream())
            .filter(value -> Double.isFinite(value) && value > 0)
            .max(Double::compare)
            .orElse(1.0);
    double decade = Math.pow(10, Math.floor(Math.log10(largest / MOST_STEPS)));
    int multiple =
        IntStream.of(1, 2, 5)
            .filter(m -> m * decade * MOST_STEPS >= largest)
            .findFirst()
            .orElse(10);
    double step = multiple * decade;
    return new Axis(step, (int) Math.ceil(largest / step));
  }

  List<Double> ticks() {
    return IntStream.rangeClosed(0, steps).mapToObj(i -> i * step).toList();
  }

  /** How far along the axis a value lies, from 0 to 1. */
  double share(double value) {
    return Math.max(0, value) / (step * steps);
  }
}
