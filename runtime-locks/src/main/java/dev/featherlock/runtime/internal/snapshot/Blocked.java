package dev.featherlock.runtime.internal.snapshot;

/**
 * A thread that is trying to get a lock now.
 *
 * @param lockHash the identity hash of the lock
 * @param sinceNanos by {@code System.nanoTime}
 * @param holderId the thread that holds the lock; zero if none does, several do, or it is unknown
 * @param timed whether it will give up by itself
 */
public record Blocked(
    String label, int lockHash, Thread thread, long sinceNanos, long holderId, boolean timed) {}
