package dev.featherlock.benchmarks.harness;

import java.util.Locale;

/** How a measured JVM ended. */
public enum Outcome {
  OK,
  TIMED_OUT,
  FAILED,
  WRONG_CHECKSUM;

  /** The words for it in tables. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }
}
