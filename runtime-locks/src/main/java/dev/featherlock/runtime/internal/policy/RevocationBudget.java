package dev.featherlock.runtime.internal.policy;

/**
 * The share of elapsed time that reservations which go wrong may cost the whole JVM. One handshake
 * costs what thousands of reserved acquisitions save, so without a limit they could cost any
 * amount.
 */
public final class RevocationBudget {
  /** Every domain draws on this one. */
  public static final RevocationBudget SHARED = new RevocationBudget(new Clock());

  /** The share is one part in so many, or 4%, which is within the noise of most programs. */
  private static final int ELAPSED_PER_SPENT = 25;

  /** So much may be spent ahead of that share, which lets a program hand its objects out once. */
  private static final long OVERDRAFT_NANOS = 2_000_000;

  /** One stall of the machine must not exhaust the budget, so a handshake counts at most this. */
  private static final long MAX_CHARGE_NANOS = OVERDRAFT_NANOS / 4;

  /** This is about a time slice. Shorter pauses come of any busy moment, as while the JIT works. */
  private static final long LONG_PAUSE_NANOS = 4_000_000;

  final Clock clock;
  private long overdrawnNanos;
  private long lastChargeNanos;

  /** What the last handshake took, if handshakes stop every thread. */
  private volatile long lastPauseNanos;

  RevocationBudget(Clock clock) {
    this.clock = clock;
    lastChargeNanos = clock.nanoTime();
  }

  /** What a handshake counts. Two long pauses of every thread in a row are counted in full. */
  long costOfHandshake(long nanos, boolean stoppedAllThreads) {
    long most = MAX_CHARGE_NANOS;
    if (stoppedAllThreads) {
      most = lastPauseNanos > LONG_PAUSE_NANOS ? lastPauseNanos : most;
      lastPauseNanos = nanos;
    }
    return Math.min(nanos, most);
  }

  /** Spends so much time. If that exhausts the budget, the domain that spent it backs off. */
  synchronized void charge(DomainPolicy domain, long nanos) {
    long now = clock.nanoTime();
    long earned = (now - lastChargeNanos) / ELAPSED_PER_SPENT;
    lastChargeNanos = now;
    overdrawnNanos = Math.max(0, overdrawnNanos - earned) + nanos;
    if (overdrawnNanos > OVERDRAFT_NANOS) {
      overdrawnNanos = OVERDRAFT_NANOS / 2;
      // The back-off begins to decay only once a long pause has been earned back.
      domain.backOff(now + Math.max(0, nanos - MAX_CHARGE_NANOS) * ELAPSED_PER_SPENT);
    }
  }
}
