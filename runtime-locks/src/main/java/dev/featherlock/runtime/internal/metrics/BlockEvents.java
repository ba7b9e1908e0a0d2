package dev.featherlock.runtime.internal.metrics;

import org.jspecify.annotations.Nullable;

/** Tells the flight recorder of waits for the agent's locks, which the JVM knows nothing of. */
public abstract class BlockEvents {
  /** Null until the JVM has a recorder. */
  public static volatile @Nullable BlockEvents recorder;

  protected BlockEvents() {}

  /** Returns an event that has begun; or null if no recording wants one, or the heap is full. */
  public abstract @Nullable Object begin(long holderId);

  /** The current thread has got the lock. */
  public abstract void end(Object event, Object lock);
}
