package dev.featherlock.runtime.internal.policy;

/**
 * The limits on taking objects over from the JVM's monitor.
 *
 * <p>An object that could not be taken over, or has been handed back, is given a <em>delay</em>,
 * which its sampled acquisitions count down. One acquisition in 256 is a sample.
 */
public final class TakeOverPolicy {
  /** The JVM's monitor was held by an outer frame, or had waiters: about 500 acquisitions. */
  public static final int DELAY_IF_IN_USE = 2;

  /** Code that cannot use the algorithm locked it, and may again: about 200,000 acquisitions. */
  public static final int DELAY_IF_JVM_MONITOR_WAS_NEEDED = 16;

  /** It was slower with the algorithm, and each new trial costs: about four million. */
  public static final int DELAY_IF_SLOWER = 256;

  /** Its class must keep the JVM's monitor, so it is never due. */
  public static final int DELAY_IF_REFUSED = Integer.MAX_VALUE;

  /**
   * A look-up in a larger side table misses the cache, and is no quicker than the JVM's monitor.
   */
  public static final int MAX_TABLE_SLOTS = 1 << 12;

  /** A long delay takes one step in so many samples, since each step writes to a shared object. */
  private static final int SAMPLES_PER_STEP = 64;

  private TakeOverPolicy() {}

  /** Whether a sample counts this delay down by one. The noise is a random number. */
  public static boolean shortensDelay(int delay, int noise) {
    return delay <= DELAY_IF_IN_USE || noise % SAMPLES_PER_STEP == 0;
  }
}
