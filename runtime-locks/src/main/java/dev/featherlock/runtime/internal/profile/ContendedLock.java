package dev.featherlock.runtime.internal.profile;

import dev.featherlock.runtime.internal.snapshot.Blocked;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One lock that threads are waiting for. It exists only while they do, and each adapter has a
 * subclass that knows how to find the holder of its sort of lock.
 *
 * <p>Blocked time accrues here at one nanosecond per waiter and nanosecond. It is attributed to the
 * place that holds the lock as that releases it; failing that, the waiter that gets the lock
 * attributes it to the place that had it last. So the time that places have caused adds up to the
 * time that threads were blocked.
 *
 * <p>All of its state is guarded by the {@link ContendedLockTable} that lists it.
 */
abstract class ContendedLock {
  private static final int MAX_HOLDER_STACKS = 16;

  final Object lock;
  final int hash;
  final LabelCounters label;

  /** The next in its bucket. Holders read this without the monitor, and at worst miss a lock. */
  @Nullable ContendedLock next;

  /**
   * The instance to ask for the holder. It is the latest waiter's, since the object may have moved
   * between the JVM's monitor and the agent's lock.
   */
  volatile ContendedLock source = this;

  /** The place to which time was last attributed, and when. */
  @Nullable SiteCounters lastCause;

  long attributedAtNanos;

  private final List<StackTraceElement[]> holderStacks = new ArrayList<>(0);
  private @Nullable Wait newest;
  private @Nullable Wait oldest;
  private int waiters;
  private long unattributedNanos;
  private long accruedUpToNanos;

  /** One thread's wait for the lock. */
  static final class Wait {
    final Thread thread = Thread.currentThread();
    final ContendedLock contended;
    final SiteCounters waiter;
    final long sinceNanos;
    final boolean timed;
    @Nullable Object flightEvent;
    @Nullable Wait nextInStripe;
    @Nullable Wait previousInStripe;
    private @Nullable Wait older;
    private @Nullable Wait newer;

    Wait(ContendedLock contended, SiteCounters waiter, long sinceNanos, boolean timed) {
      this.contended = contended;
      this.waiter = waiter;
      this.sinceNanos = sinceNanos;
      this.timed = timed;
    }
  }

  ContendedLock(Object lock, LabelCounters label) {
    this.lock = lock;
    this.hash = System.identityHashCode(lock);
    this.label = label;
  }

  /** The id of the thread that holds the lock, or zero. */
  abstract long holderId();

  /** The counters of the place that holds the lock or held it last, if the lock keeps that. */
  @Nullable SiteCounters holdingPlace() {
    return null;
  }

  boolean isEmpty() {
    return waiters == 0;
  }

  void add(Wait wait, long now) {
    accrue(now);
    unattributedNanos += now - wait.sinceNanos;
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
    accrue(now);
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

  /**
   * Attributes the time so far to a place. Returns the part for which there is no holder's stack.
   */
  long attributeTo(SiteCounters cause, long now) {
    accrue(now);
    long nanos = unattributedNanos;
    unattributedNanos = 0;
    lastCause = cause;
    attributedAtNanos = now;
    cause.addCaused(nanos);
    if (holderStacks.isEmpty()) {
      return nanos;
    }
    cause.holderWasSampled = true;
    long each = (nanos + cause.unsampledCaused.getAndSet(0)) / holderStacks.size();
    for (StackTraceElement[] stack : holderStacks) {
      StackSamples.add(cause, true, each, stack);
    }
    holderStacks.clear();
    return 0;
  }

  /** Notes what the holder is doing. In a long hold, later stacks replace earlier ones. */
  void addHolderStack(StackTraceElement[] stack, long now) {
    if (holderStacks.size() < MAX_HOLDER_STACKS) {
      holderStacks.add(stack);
    } else {
      holderStacks.set(Math.floorMod(now >> 10, MAX_HOLDER_STACKS), stack);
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

  private void accrue(long now) {
    unattributedNanos += waiters * (now - accruedUpToNanos);
    accruedUpToNanos = now;
  }
}
