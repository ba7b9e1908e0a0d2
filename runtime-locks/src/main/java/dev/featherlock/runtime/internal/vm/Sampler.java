package dev.featherlock.runtime.internal.vm;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;

/**
 * Picks about one in {@link #PERIOD} of a thread's events as samples. The gaps are random, since a
 * fixed one could keep missing one object of a loop.
 *
 * <p>This runs beside every JVM monitor that might be taken over, where each instruction shows. So
 * it counts in the low bits of a field of the thread: the seed that the JDK's skip lists and pools
 * draw their own random numbers from. Any value but zero serves them equally well, they replace a
 * zero, and an application can neither set nor read it.
 */
public final class Sampler {
  /** The average number of events from one sample to the next. */
  public static final int PERIOD = 256;

  /** The low bits count the gap down, and borrow from this one when it is over. */
  private static final int DUE = 2 * PERIOD;

  private static final int NOISE_SHIFT = Integer.numberOfTrailingZeros(DUE) + 1;
  private static final int SCRAMBLE = 0x9e3779b9;

  private static final long SEED =
      UNSAFE.objectFieldOffset(Thread.class, "threadLocalRandomSecondarySeed");

  private Sampler() {}

  /**
   * Counts an event, and returns whether a sample is due. If so, the next {@link #roll} takes it.
   */
  @ForceInline
  public static boolean isDue() {
    Thread self = Thread.currentThread();
    int seed = UNSAFE.getInt(self, SEED) - 1;
    UNSAFE.putInt(self, SEED, seed);
    return (seed & DUE) != 0;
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

  /** Twenty-two bits that differ from one sample to the next. */
  public static int noise() {
    return UNSAFE.getInt(Thread.currentThread(), SEED) >>> NOISE_SHIFT;
  }

  /**
   * Chooses the number of events until the next sample. The seed's high bits, which {@link #noise}
   * returns, get back the one that the countdown borrowed, and then advance by an odd step. So they
   * go through all their values, as do their low bits alone. The gap is a hash of them.
   */
  @DontInline
  private static void startGap() {
    int high = (noise() + 1 + (int) (2 * Threads.currentId() + 1) * SCRAMBLE) << NOISE_SHIFT;
    int gap = ((high ^ (high >>> 15)) * SCRAMBLE) >>> (Integer.SIZE - NOISE_SHIFT + 1);
    UNSAFE.putInt(Thread.currentThread(), SEED, high | gap);
  }
}
