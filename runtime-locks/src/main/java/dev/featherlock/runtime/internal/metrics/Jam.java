package dev.featherlock.runtime.internal.metrics;

import dev.featherlock.runtime.internal.snapshot.Blocked;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One lock that threads are waiting for. It exists only while they do.
 *
 * <p>A jam runs up a bill: each nanosecond, one for each of its waiters. The place that holds the
 * lock pays as it lets go; or else the waiter that gets the lock charges the place that had it
 * last. So the time that places have caused adds up to the time that threads were blocked.
 *
 * <p>All of its state is guarded by its stripe in {@link Jams}.
 */
abstract class Jam {
  private static final int MAX_SIGHTINGS = 16;

  final Object lock;
  final int hash;
  final Label label;

  /** In its stripe. Holders read it without the monitor, and at worst miss a jam. */
  @Nullable Jam next;

  /**
   * What knows the holder: the latest waiter's own jam, since the object may have changed locks.
   */
  volatile Jam source = this;

  /** The place that paid last, and when. */
  @Nullable Tally lastPayer;

  long paidAtNanos;

  private final List<StackTraceElement[]> sightings = new ArrayList<>(0);
  private @Nullable Wait newest;
  private @Nullable Wait oldest;
  private int waiters;
  private long bill;
  private long billedToNanos;

  /** One thread's time in a jam. */
  static final class Wait {
    final Thread thread = Thread.currentThread();
    final Jam jam;
    final Tally tally;
    final long sinceNanos;
    final boolean timed;
    @Nullable Wait nextInStripe;
    @Nullable Wait previousInStripe;
    private @Nullable Wait older;
    private @Nullable Wait newer;

    Wait(Jam jam, Tally tally, long sinceNanos, boolean timed) {
      this.jam = jam;
      this.tally = tally;
      this.sinceNanos = sinceNanos;
      this.timed = timed;
    }
  }

  Jam(Object lock, Label label) {
    this.lock = lock;
    this.hash = System.identityHashCode(lock);
    this.label = label;
  }

  /** The thread that holds the lock, or zero. */
  abstract long holderId();

  /** The place that holds the lock or held it last, if the lock keeps that. */
  @Nullable Tally holdingPlace() {
    return null;
  }

  boolean isEmpty() {
    return waiters == 0;
  }

  void add(Wait wait, long now) {
    billTo(now);
    bill += now - wait.sinceNanos;
    waiters++;
    wait.older = newest;
    if (newest != null) {
      newest.newer = wait;
    } else {
      oldest = wait;
    }
    newest = wait;
  }

  void remove(Wait wait, long now) {
    billTo(now);
    waiters--;
    if (wait.older != null) {
      wait.older.newer = wait.newer;
    } else {
      oldest = wait.newer;
    }
    if (wait.newer != null) {
      wait.newer.older = wait.older;
    } else {
      newest = wait.older;
    }
  }

  /** Has a place pay the bill so far. Returns the part for which no stack has been sighted. */
  long settle(Tally payer, long now) {
    billTo(now);
    long due = bill;
    bill = 0;
    lastPayer = payer;
    paidAtNanos = now;
    payer.caused(due);
    if (sightings.isEmpty()) {
      return due;
    }
    payer.sighted = true;
    long each = (due + payer.unsampledCaused.getAndSet(0)) / sightings.size();
    for (StackTraceElement[] stack : sightings) {
      Samples.add(payer, true, each, stack);
    }
    sightings.clear();
    return 0;
  }

  /** Notes what the holder is doing. In a long hold, later sightings replace earlier ones. */
  void sight(StackTraceElement[] stack, long now) {
    if (sightings.size() < MAX_SIGHTINGS) {
      sightings.add(stack);
    } else {
      sightings.set(Math.floorMod(now >> 10, MAX_SIGHTINGS), stack);
    }
  }

  void list(List<Blocked> into) {
    long holder = source.holderId();
    for (Wait wait = newest; wait != null; wait = wait.older) {
      into.add(describe(wait, holder));
    }
  }

  void listOldest(List<Blocked> into) {
    if (oldest != null) {
      into.add(describe(oldest, source.holderId()));
    }
  }

  private Blocked describe(Wait wait, long holder) {
    return new Blocked(label.name, hash, wait.thread, wait.sinceNanos, holder, wait.timed);
  }

  private void billTo(long now) {
    bill += waiters * (now - billedToNanos);
    billedToNanos = now;
  }
}
