package dev.featherlock.runtime.internal.vm;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;

/**
 * Picks about one in {@link #PERIOD} of a thread's events as samples. The gaps are random, since a
 * fixed one could keep missing one object of a loop.
 *
 * <p>Threads that share a stripe race, which loses or repeats a sample and nothing else.
 */
public final class Dice {
  /** The average number of events from one sample to the next. */
  public static final int PERIOD = 256;

  private static final int STRIPES = 256;

  /** Longs from one stripe to the next, so that no two share a cache line. */
  private static final int SPACING = 16;

  /** Each stripe has the events left until its next sample, and then its generator's state. */
  private static final long[] STATE = new long[(STRIPES + 1) * SPACING];

  private Dice() {}

  /** Counts an event. Once this has said yes, it goes on doing so until {@link #roll} is called. */
  @ForceInline
  public static boolean isDue() {
    long at = Memory.longAt(stripe());
    long left = UNSAFE.getLong(STATE, at) - 1;
    UNSAFE.putLong(STATE, at, left);
    return left < 0;
  }

  /** Counts an event, and says whether it is a sample. */
  @ForceInline
  public static boolean roll() {
    if (!isDue()) {
      return false;
    }
    startGap();
    return true;
  }

  /** Some bits that differ from one sample to the next. */
  public static int noise() {
    return (int) (STATE[stripe() + 1] >>> Integer.SIZE);
  }

  @DontInline
  private static void startGap() {
    int at = stripe();
    STATE[at + 1] = STATE[at + 1] * 6364136223846793005L + at + 1;
    STATE[at] = noise() & (2 * PERIOD - 1);
  }

  @ForceInline
  private static int stripe() {
    return (((int) Threads.currentId() & (STRIPES - 1)) + 1) * SPACING;
  }
}
