package dev.featherlock.instrumentation.internal.weave;

import org.jspecify.annotations.Nullable;

/**
 * Checks for free heap, so that a shortage shows before a step that must not fail, and not during
 * it.
 */
public final class HeapRoom {
  /** More than all but the largest class files, and less than half of G1's smallest region. */
  private static final int BYTES = 256 << 10;

  /** Volatile, so that no compiler leaves the allocation out. */
  @SuppressWarnings("UnusedVariable")
  private static volatile byte @Nullable [] probe;

  private HeapRoom() {}

  /** Throws {@link OutOfMemoryError} unless there is room. Another thread may still take it. */
  public static void require() {
    probe = new byte[BYTES];
    probe = null;
  }
}
