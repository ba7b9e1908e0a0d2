package dev.featherlock.benchmarks.harness;

/**
 * How often a row is run, and how long its JVMs are waited for.
 *
 * @param runs how many sets of fresh JVMs
 * @param graceSeconds how late a JVM's answer may be before the JVM is stopped
 */
public record Effort(int runs, double graceSeconds) {
  /** Rejects amounts that make no sense. */
  public Effort {
    if (runs < 1 || !(graceSeconds > 0)) {
      throw new IllegalArgumentException(
          "runs and the time-out must be positive: got %d and %s".formatted(runs, graceSeconds));
    }
  }
}
