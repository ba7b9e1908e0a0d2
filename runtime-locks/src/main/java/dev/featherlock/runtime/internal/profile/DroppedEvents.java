package dev.featherlock.runtime.internal.profile;

import dev.featherlock.runtime.internal.vm.Heap;
import org.jspecify.annotations.Nullable;

/**
 * What the profiler does when the stack or the heap runs out.
 *
 * <p>An allocation that fails costs a full collection. So after one has, the profiler allocates
 * nothing for a while: each step that would first calls {@link #requireHeap}, which fails as the
 * allocation would have. What can be counted without allocating is still counted.
 */
final class DroppedEvents {
  @SuppressWarnings("StaticAssignmentOfThrowable") // It is thrown when none can be made.
  private static final OutOfMemoryError STILL_FULL = new OutOfMemoryError("the heap was full");

  /** Handlers store what they caught here, since a call could overflow the stack again. */
  static volatile @Nullable Object caught;

  private DroppedEvents() {}

  /** Throws if the heap has been full lately. */
  static void requireHeap() {
    if (heapIsShort()) {
      throw STILL_FULL;
    }
  }

  /** Whether the heap has been full lately. */
  static boolean heapIsShort() {
    review();
    return Heap.wasFullLately();
  }

  /** Acts on what a handler has stored. */
  @SuppressWarnings("ReferenceEquality")
  static void review() {
    Object error = caught;
    if (error != null) {
      if (error instanceof OutOfMemoryError && error != STILL_FULL) {
        Heap.noteFull();
      }
      Gap.COUNTING.record(error);
      caught = null;
    }
  }
}
