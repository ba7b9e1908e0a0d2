package dev.featherlock.benchmarks.harness;

/**
 * How much time a cell of a table gets.
 *
 * @param runs how many fresh JVMs
 * @param seconds the warm-up of each, which then measures for half as long; 0 where none is used
 * @param graceSeconds how long a JVM may take beyond those two before it is stopped
 */
public record Effort(int runs, double seconds, double graceSeconds) {
  /** Rejects amounts that make no sense. */
  public Effort {
    if (runs < 1 || !(seconds >= 0) || !(graceSeconds > 0)) {
      throw new IllegalArgumentException(
          "runs and the time-out must be positive, and seconds not negative: got %d, %s and %s"
              .formatted(runs, graceSeconds, seconds));
    }
  }

  long timeoutMillis() {
    return Math.round(1000 * (1.5 * seconds + graceSeconds));
  }
}
