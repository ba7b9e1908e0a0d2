package dev.featherlock.runtime.internal.vm;

/**
 * Remembers that an allocation has failed. Each failure costs a full collection, so code that can
 * do without its allocation does not try again for a while.
 */
public final class Heap {
  private static final long RETRY_AFTER_NANOS = 250_000_000;

  /** When the last allocation failed, by {@code System.nanoTime}; zero if that was long ago. */
  private static volatile long fullAtNanos;

  private Heap() {}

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
