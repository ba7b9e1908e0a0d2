package dev.featherlock.runtime.internal.policy;

import dev.featherlock.runtime.internal.vm.Threads;

/** How long a thread spins, yields or is passed over before it does something more costly. */
public final class WaitingPolicy {
  /** Barging may keep the first queued thread out this long, which is many critical sections. */
  public static final long STARVATION_NANOS = 1_000_000;

  /** A contender yields so often to an owner that it has asked to give up, and then revokes. */
  public static final int YIELDS_TO_OWNER = 32;

  /** A thread inside the JVM's monitor tries a hand-back so often, since a pause costs 1 ms. */
  public static final int TRIES_BEFORE_POLLING = 64;

  /** Parking and being unparked take about this long, so a shorter {@code wait} is spun through. */
  public static final long WAIT_SPIN_NANOS = 30_000;

  /** Bacon's lock queues after this, in which a dozen threads with short sections can drain. */
  public static final long BACON_QUEUE_AFTER_NANOS = 200_000;

  /** The thin lock yields so often between spinning and parking, for a holder that is preempted. */
  public static final int THIN_LOCK_YIELDS = 8;

  /** Each deflation of a Tasuki lock makes the next wait one more quiet release, up to so many. */
  public static final int TASUKI_MAX_QUIET_RELEASES = 64;

  /** All rounds together take about as long as parking does. On one processor, spinning is vain. */
  private static final int SPIN_ROUNDS = Threads.MULTIPROCESSOR ? 6 : 0;

  /** A virtual thread parks cheaply, and many thousands may arrive at once. */
  private static final int VIRTUAL_SPIN_ROUNDS = 3;

  private static final int FIRST_PAUSES = 16;

  private WaitingPolicy() {}

  /**
   * How often to call {@code Thread.onSpinWait} before the next attempt: twice as often as in the
   * round before, and zero once the thread should stop spinning.
   */
  public static int pausesInRound(int round, boolean virtual) {
    return round >= SPIN_ROUNDS || (virtual && round >= VIRTUAL_SPIN_ROUNDS)
        ? 0
        : FIRST_PAUSES << round;
  }
}
