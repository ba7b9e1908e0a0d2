package dev.featherlock.multilevel;

import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;

/**
 * Live counts for one tree of locks, by the mode that the caller asked for. Intentions taken on
 * ancestors are not counted. The counts are exact once the locking threads have stopped.
 *
 * @see MultiLevelLock#enableStatistics()
 */
@SuppressWarnings("EnumOrdinal") // Counts by mode are an array.
public final class LockStatistics {
  private final Counters[] byMode =
      Stream.generate(Counters::new).limit(LockMode.COUNT).toArray(Counters[]::new);

  LockStatistics() {}

  /** Returns the number of calls that got the lock, re-entries included. */
  public long acquisitions(LockMode mode) {
    return of(mode).acquisitions.sum();
  }

  /** Returns the number of calls that had to wait and have ended, with or without the lock. */
  public long waits(LockMode mode) {
    return of(mode).waits.sum();
  }

  /** Returns the total time of the calls counted by {@link #waits}, from their first wait on. */
  public long waitNanos(LockMode mode) {
    return of(mode).waitNanos.sum();
  }

  /** Returns the number of threads that are waiting now. */
  public long waiting(LockMode mode) {
    return Math.max(0, of(mode).waiting.sum());
  }

  /** Returns the number of calls that threw {@link DeadlockException}. */
  public long deadlocks(LockMode mode) {
    return of(mode).deadlocks.sum();
  }

  void acquired(LockMode mode) {
    of(mode).acquisitions.increment();
  }

  void waitBegan(LockMode mode) {
    of(mode).waiting.increment();
  }

  void waitEnded(LockMode mode, long nanos) {
    Counters counters = of(mode);
    counters.waiting.decrement();
    counters.waits.increment();
    counters.waitNanos.add(nanos);
  }

  void deadlocked(LockMode mode) {
    of(mode).deadlocks.increment();
  }

  private Counters of(LockMode mode) {
    return byMode[mode.ordinal()];
  }

  private static final class Counters {
    final LongAdder acquisitions = new LongAdder();
    final LongAdder waits = new LongAdder();
    final LongAdder waitNanos = new LongAdder();
    final LongAdder waiting = new LongAdder();
    final LongAdder deadlocks = new LongAdder();
  }
}
