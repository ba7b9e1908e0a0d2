package dev.featherlock.runtime.internal.snapshot;

/** The threads that are trying to get locks of one class now. */
public record Backlog(long threads, long longestNanos, long deadlocked) {
  public static final Backlog NONE = new Backlog(0, 0, 0);

  public Backlog plus(Backlog other) {
    return new Backlog(
        threads + other.threads,
        Math.max(longestNanos, other.longestNanos),
        deadlocked + other.deadlocked);
  }
}
