package dev.featherlock.runtime.internal.vm;

import org.jspecify.annotations.Nullable;

/**
 * Remembers that an allocation has failed. Each failure costs a full collection, so code that can
 * do without its allocation does not try again for a while.
 */
public final class Heap {
  private static final long RETRY_AFTER_NANOS = 250_000_000;

  /** When the last allocation failed, by {@code System.nanoTime}; zero if that was long ago. */
  private static volatile long fullAtNanos;

  /** Far more than the JDK allocates in order to schedule a virtual thread. */
  private static final int PROBE_BYTES = 4096;

  /** Keeps the JIT from removing the allocation in {@link #hasRoom}. */
  @SuppressWarnings("UnusedVariable")
  private static volatile byte @Nullable [] probe;

  private Heap() {}

  /** Whether a small allocation succeeds now. Another thread may use the room up at any moment. */
  public static boolean hasRoom() {
    try {
      if (!wasFullLately()) {
        probe = new byte[PROBE_BYTES];
        probe = null;
        return true;
      }
    } catch (OutOfMemoryError full) {
      noteFull();
    }
    return false;
  }

  /** Called on catching an {@link OutOfMemoryError}. */
  public static void noteFull() {
    fullAtNanos = System.nanoTime() | 1;
  }

  /** Whether an allocation that can be done without should be skipped. */
  public static boolean wasFullLately() {
    long at = fullAtNanos;
    if (at == 0) {
      return false;
    }
    if (System.nanoTime() - at < RETRY_AFTER_NANOS) {
      return true;
    }
    fullAtNanos = 0;
    return false;
  }
}
