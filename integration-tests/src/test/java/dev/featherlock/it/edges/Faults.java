package dev.featherlock.it.edges;

/**
 * Throws an error at one chosen point of the runtime, on one chosen thread. {@link FaultyAgent}
 * makes the runtime call this class, which the test therefore puts on the boot class path.
 */
// The errors are made in advance so that they are cheap, and the arrays are the tests' to change.
@SuppressWarnings({"MutablePublicArray", "StaticAssignmentOfThrowable"})
public final class Faults {
  /** The most points that the runtime may have. */
  public static final int POINTS = 1 << 14;

  /** The points that victims have passed. */
  public static final boolean[] REACHED = new boolean[POINTS];

  /** Which of those are allocations. */
  public static final boolean[] ALLOCATES = new boolean[POINTS];

  /** The points at which a victim has entered a monitor without being pinned. */
  public static final boolean[] UNPINNED = new boolean[POINTS];

  /** How often the victim is pinned. */
  public static int pins;

  public static volatile Thread victim;

  /** The point at which the first error is thrown, or a negative number for none. */
  public static volatile int target = -1;

  /** How many calls in a row fail, if the target is a call. A full heap stays full. */
  public static volatile int callsToFail;

  public static volatile boolean fired;

  /** The call before which the victim stands still, though runnable, until this is changed. */
  public static volatile int pauseAt = -1;

  public static volatile boolean paused;

  private static final StackOverflowError OVERFLOW = new StackOverflowError("injected");
  private static final OutOfMemoryError FULL = new OutOfMemoryError("injected");

  private Faults() {}

  public static void call(int point) {
    if (Thread.currentThread() == victim) {
      REACHED[point] = true;
      while (point == pauseAt) {
        paused = true;
        Thread.yield();
      }
      int left = callsToFail;
      if (left > 0 && (point == target || (fired && !ALLOCATES[target]))) {
        fired = true;
        callsToFail = left - 1;
        throw OVERFLOW;
      }
    }
  }

  public static void pin(int change) {
    if (Thread.currentThread() == victim) {
      pins += change;
    }
  }

  public static void monitor(int point) {
    if (Thread.currentThread() == victim && pins == 0) {
      UNPINNED[point] = true;
    }
  }

  public static void allocation(int point) {
    if (Thread.currentThread() == victim) {
      REACHED[point] = true;
      ALLOCATES[point] = true;
      if (point == target || (fired && ALLOCATES[target])) {
        fired = true;
        throw FULL;
      }
    }
  }
}
