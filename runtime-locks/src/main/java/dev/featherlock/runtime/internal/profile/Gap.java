package dev.featherlock.runtime.internal.profile;

import org.jspecify.annotations.Nullable;

/**
 * The ways in which measurements can be lost. Whoever meets one records it here, which allocates
 * nothing and takes no lock. The agent turns it into one warning and a note in the report.
 */
public enum Gap {
  /** The profiler has dropped an event. */
  COUNTING,
  /** Waits at the JDK's blocks have ended faster than they were collected. */
  JDK_BLOCKS,
  /** The advice in {@code java.util.concurrent.locks} is missing, or has failed. */
  CONCURRENT_LOCKS,
  /** The thread that samples has been late, or has failed. */
  SAMPLER,
  /** Monitors cannot be sampled in this JVM. */
  MONITORS,
  /** The stream of the flight recorder has been late, or has ended. */
  RECORDER,
  /** The agent's own event is missing from recordings. */
  EVENTS,
  ENDPOINT,
  BINDER;

  @SuppressWarnings("ImmutableEnumChecker") // Each constant is the one record of its gap.
  private volatile @Nullable Object cause;

  /** Records an error, or a clause that gives the reason. Only the first is kept. */
  public void record(Object errorOrReason) {
    if (cause == null) {
      cause = errorOrReason;
    }
  }

  /** Why measurements were lost, or null if none were. */
  public @Nullable String reason() {
    if (this == COUNTING) {
      DroppedEvents.review();
    }
    Object known = cause;
    String reason = known == null ? null : known.toString();
    if (reason != null) {
      // Keeping the error would keep the classes of its stack trace alive.
      cause = reason;
    }
    return reason;
  }
}
