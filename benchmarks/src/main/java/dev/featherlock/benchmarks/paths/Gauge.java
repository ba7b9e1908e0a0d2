package dev.featherlock.benchmarks.paths;

/** A second class that locks itself, laid out differently from {@link Counter}. */
final class Gauge {
  double low;
  double high;

  synchronized double range() {
    return high - low;
  }
}
