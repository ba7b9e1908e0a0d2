package dev.featherlock.runtime.internal.snapshot;

/** The threads that are trying to get locks of one class now. */
public record BlockedThreads(long threads, long longestNanos, long deadlocked) {
  public static final BlockedThreads NONE = new BlockedThreads(0, 0, 0);

  public BlockedThreads plus(BlockedThreads other) {
    return new BlockedThreads(
        threads + other.threads,
        Math.max(longestNanos, other.longestNanos),
        deadlocked + other.deadlocked);
  }
}
