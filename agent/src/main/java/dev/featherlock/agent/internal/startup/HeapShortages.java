package dev.featherlock.agent.internal.startup;

import java.lang.ref.SoftReference;

/**
 * Counts the times that the heap may have been full, on any thread and in native code too. The JVM
 * clears every soft reference before an allocation fails. It may also clear one that is merely old,
 * so the count can be too high.
 */
final class HeapShortages {
  private volatile SoftReference<Object> sentinel = new SoftReference<>(new Object());
  private volatile int count;

  /** Throws {@link OutOfMemoryError} if the heap is still full. */
  int count() {
    // Calling get() could keep the referent alive through the very collection that matters.
    if (sentinel.refersTo(null)) {
      renew();
    }
    return count;
  }

  private synchronized void renew() {
    if (sentinel.refersTo(null)) {
      SoftReference<Object> fresh = new SoftReference<>(new Object());
      // The count changes first, so that a thread that sees the new sentinel sees the new count.
      count++;
      sentinel = fresh;
    }
  }
}
