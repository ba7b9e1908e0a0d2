package dev.featherlock.benchmarks.harness;

/**
 * How a row's JVMs use the machine.
 *
 * @param inTurns whether they are all alive and take turns; otherwise each runs alone to its end
 * @param seconds each JVM's warm-up if they take turns, else its duration; 0 if it has a fixed job
 * @param setUpSeconds roughly what each JVM adds to that, for estimates only
 */
public record Timing(boolean inTurns, double seconds, double setUpSeconds) {
  /** Short enough that the machine's speed is the same in neighbouring turns. */
  static final long TURN_MILLIS = 30;

  static final int WARM_UP_LAPS = 5;

  private static final int FEWEST_LAPS = 8;

  /** Rejects a time that makes no sense. */
  public Timing {
    if (!Double.isFinite(seconds) || seconds < 0) {
      throw new IllegalArgumentException("seconds must not be negative: got " + seconds);
    }
  }

  /** The same with another warm-up or duration, unless the job is a fixed one. */
  public Timing lasting(double otherSeconds) {
    return seconds == 0 ? this : new Timing(inTurns, otherSeconds, setUpSeconds);
  }

  /** Roughly how long one JVM has the machine. */
  public double estimatedSeconds() {
    return setUpSeconds + seconds + (inTurns ? laps() * TURN_MILLIS / 1e3 : 0);
  }

  long warmUpTurnMillis() {
    return Math.round(1e3 * seconds / WARM_UP_LAPS);
  }

  /** Laps for a quarter of the warm-up's time; even, so that both orders count alike. */
  int laps() {
    return Math.max(FEWEST_LAPS, 2 * (int) Math.round(1e3 * seconds / 4 / TURN_MILLIS / 2));
  }
}
