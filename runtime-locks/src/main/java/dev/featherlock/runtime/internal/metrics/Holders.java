package dev.featherlock.runtime.internal.metrics;

import dev.featherlock.runtime.internal.storage.Family;

/** Tells who holds a lock of the agent's. */
public interface Holders {
  /** The id of the thread that holds the lock, or zero. It may be stale. */
  long ownerId(Object holder, Family family);
}
