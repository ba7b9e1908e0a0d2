package dev.featherlock.runtime.internal.snapshot;

import org.jspecify.annotations.Nullable;

/**
 * What one place in the source did with the locks of one class.
 *
 * @param causedNanos how long other threads were blocked, in all, while this place held the lock
 * @param sampledBlockedNanos the part of the blocked time that is an estimate from samples
 * @param sampledCausedNanos the same of the caused time
 */
public record SiteCounts(
    Location location,
    Counts counts,
    long causedNanos,
    long sampledBlockedNanos,
    long sampledCausedNanos) {
  /** Figures of which none is sampled. */
  public SiteCounts(Location location, Counts counts, long causedNanos) {
    this(location, counts, causedNanos, 0, 0);
  }

  public boolean isBlockedSampled() {
    return sampledBlockedNanos > 0;
  }

  public boolean isCausedSampled() {
    return sampledCausedNanos > 0;
  }

  /**
   * A place in the source.
   *
   * @param line zero if the class has no line numbers
   * @param field where the lock was read from, as {@code owner.name} in the code; or null
   */
  public record Location(String className, String methodName, int line, @Nullable String field) {
    /** Stands for all places past the limit on sites. */
    public static final Location OTHER = new Location("other", "", 0);

    public Location(String className, String methodName, int line) {
      this(className, methodName, line, null);
    }
  }
}
