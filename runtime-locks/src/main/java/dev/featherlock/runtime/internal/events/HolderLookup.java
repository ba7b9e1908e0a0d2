package dev.featherlock.runtime.internal.events;

import dev.featherlock.runtime.internal.storage.Domain;

/** Finds the thread that holds one of the agent's locks. Any thread may ask. */
public interface HolderLookup {
  /** Returns the id of the thread that holds the lock, or zero. The answer may be stale. */
  long holderId(Object record, Domain domain);
}
