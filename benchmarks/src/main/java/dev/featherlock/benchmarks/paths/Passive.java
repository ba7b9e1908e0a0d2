package dev.featherlock.benchmarks.paths;

/** A class whose own bytecode gives no sign that its instances are locked. */
final class Passive {
  long value;
}
