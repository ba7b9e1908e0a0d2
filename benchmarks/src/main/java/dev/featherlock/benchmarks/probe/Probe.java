package dev.featherlock.benchmarks.probe;

import java.time.Duration;

/** The contract between a measured JVM and the harness that started it. */
public final class Probe {
  /** The system property that tells a program that runs alone how many seconds to take. */
  public static final String SECONDS = "benchmark.seconds";

  /** The system property that holds the time of launch, in milliseconds since the epoch. */
  public static final String LAUNCHED = "benchmark.launched";

  /** The figure that must be the same under every lock. */
  public static final String CHECKSUM = "checksum";

  /** The main figure of a timed program, in milliseconds. */
  public static final String TIME = "time";

  /** Starts each line of standard output that carries a figure, as {@code key=value}. */
  public static final String PREFIX = "figure ";

  private Probe() {}

  /** The time that {@link #SECONDS} gives. */
  public static Duration duration() {
    double seconds = Double.parseDouble(System.getProperty(SECONDS, "1"));
    return Duration.ofNanos(Math.round(seconds * 1e9));
  }

  /** Reports an exact figure. The key has no blanks. */
  public static void reportCount(String key, long value) {
    System.out.println(PREFIX + key + "=" + value);
  }

  /** Reports a measured figure. The key has no blanks. */
  public static void report(String key, double value) {
    System.out.println(PREFIX + key + "=" + (float) value);
  }
}
