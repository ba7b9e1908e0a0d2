package dev.featherlock.benchmarks.harness;

/** One side of a {@link Match}. */
interface Player {
  /** Works for this long, and returns the milliseconds of a round; NaN once it has gone wrong. */
  double turn(long millis) throws InterruptedException;
}
