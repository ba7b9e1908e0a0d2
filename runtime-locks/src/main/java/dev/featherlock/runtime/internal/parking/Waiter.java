package dev.featherlock.runtime.internal.parking;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.vm.Carriers;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * One thread's place in a queue, for one period of blocking or waiting.
 *
 * <p>A release can fail to wake a blocked thread: it has no fence and may miss the request, it may
 * overflow its stack, or it may wake a thread that never runs. So somebody must look at the lock
 * again. For a third of a second a waiter does that itself, after timed parks of growing length.
 * From then on the {@link Watchdog} does it, and the waiter uses no processor. A virtual thread
 * relies on the watchdog from the start, since a timed park needs heap and a thread, and the JDK
 * loses the virtual thread if it lacks either.
 */
public final class Waiter {
  static final long FIRST_PARK_NANOS = 1_000_000;
  private static final long LONGEST_PARK_NANOS = 1_000_000_000;
  private static final long NANOS_BEFORE_WATCHDOG = 300_000_000;

  /**
   * A woken thread that has not run after this long counts as stopped. It is many time slices, so
   * that a busy machine seldom causes that.
   */
  private static final long OVERDUE_NANOS = 50_000_000;

  /** Set by whoever wakes the thread; cleared by the thread if it is going to park again. */
  public volatile boolean woken;

  /**
   * Set once the thread needs no wake-up. A plain field store cannot overflow the stack, so this
   * holds even if the waiter could not be unlinked.
   */
  public volatile boolean gone;

  final Thread thread = Thread.currentThread();
  final Queues queues;
  final WaiterQueue queue;
  @Nullable Waiter previous;
  @Nullable Waiter next;

  /** The link in the {@link Unparker}'s list, and whether the waiter is in that list. */
  @Nullable Waiter nextToUnpark;

  boolean isToBeUnparked;

  /** The platform thread that parks for this one; null for a virtual thread that is unmounted. */
  private final @Nullable Thread parker =
      Carriers.monitorWouldUnmount() ? null : Carriers.of(thread);

  private volatile boolean parked;
  private volatile long wokenAtNanos;

  /** How long the thread has been parked since it was last woken. */
  private long parkedNanos;

  Waiter(Queues queues, WaiterQueue queue) {
    this.queues = queues;
    this.queue = queue;
  }

  /** Sets {@link #woken}, and unparks the thread if it may have parked. It can be called again. */
  public void wake() {
    if (!woken && queue == queues.entering) {
      wokenAtNanos = System.nanoTime();
    }
    // As in Dekker's protocol, either the two park methods see woken, or we see parked.
    woken = true;
    if (!parked) {
      return;
    }
    if (parker != null) {
      UNSAFE.unpark(parker);
    } else {
      Unparker.INSTANCE.unpark(this);
    }
  }

  /** Clears {@link #woken}, before the thread asks for another wake-up. */
  public void rearm() {
    if (woken) {
      // The wake-up used up the last request, and a release can miss the next one.
      parkedNanos = 0;
      woken = false;
    }
  }

  /**
   * Whether a free lock may be kept for this thread. That is not so if it needs a carrier first,
   * nor if it was woken a while ago and has not answered, as when a debugger has suspended it.
   */
  public boolean isSureToRun() {
    return parker != null && !(woken && System.nanoTime() - wokenAtNanos > OVERDUE_NANOS);
  }

  /**
   * Parks a thread that wants a lock, until it is woken or should look at the lock again. The
   * thread must be {@linkplain Carriers#pin pinned} once.
   *
   * @param holderId the thread that holds the lock, for deadlock detection, or zero if unknown
   */
  public void parkForLock(long holderId) {
    park(holderId, FIRST_PARK_NANOS + 3 * parkedNanos);
  }

  /** Like {@link #parkForLock}, for a thread that no release will wake. Its parks grow slowly. */
  public void pollForLock(long holderId) {
    park(holderId, FIRST_PARK_NANOS + parkedNanos / 8);
  }

  private void park(long holderId, long nanos) {
    boolean watched =
        (parker == null ? Unparker.INSTANCE.start() : parkedNanos >= NANOS_BEFORE_WATCHDOG)
            && Watchdog.INSTANCE.watch(queues);
    queues.nameHolder(holderId, !watched && parkedNanos > 0);
    long limit = watched ? Parker.FOR_EVER : Math.min(nanos, LONGEST_PARK_NANOS);
    // A virtual thread that is not watched only yields, and needs no unparking.
    parked = watched || parker != null;
    try {
      Parker.park(queues, this, limit, parker == null);
    } finally {
      parked = false;
    }
    parkedNanos += woken ? 0 : limit;
    DeferredUnlocks.drain();
  }

  /**
   * Parks a platform thread in {@code Object.wait} once, for at most this time; zero is no limit.
   */
  public void parkForSignal(Object blocker, long nanos) {
    parked = true;
    if (woken) {
      return;
    }
    if (nanos == 0) {
      LockSupport.park(blocker);
    } else {
      LockSupport.parkNanos(blocker, nanos);
    }
  }

  /**
   * Undoes what {@link #parkForSignal} may have done to the thread's blocker and permit, which
   * {@code Object.wait} leaves alone. A permit too many is a legal spurious wake-up.
   */
  public void endWait() {
    if (parked) {
      LockSupport.setCurrentBlocker(null);
      UNSAFE.unpark(thread);
    }
  }
}
