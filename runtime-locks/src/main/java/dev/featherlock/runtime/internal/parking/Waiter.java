package dev.featherlock.runtime.internal.parking;

import dev.featherlock.runtime.internal.vm.Threads;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * One thread's place in a queue, for one spell of blocking or waiting.
 *
 * <p>A JVM monitor neither consumes the thread's {@code LockSupport} permit nor notices an
 * interrupt while entering. Parking does both, so the thread calls {@link #finish} to put them
 * back.
 */
public final class Waiter {
  private static final long FIRST_NAP_NANOS = 1_000_000;
  private static final long LONGEST_NAP_NANOS = 1_000_000_000;

  /** The id of the thread. */
  public final long threadId = Threads.currentId();

  /** Set by whoever wakes the thread; cleared by the thread if it is going to park again. */
  public volatile boolean woken;

  /**
   * Set by the thread once it needs no wake-up. A plain field store cannot overflow the stack, so
   * this holds even if the waiter could not be unlinked.
   */
  public volatile boolean gone;

  final Queues queues;
  @Nullable Waiter next;

  private final Thread thread = Thread.currentThread();
  private volatile boolean parked;
  private boolean interrupted;
  private long napNanos = FIRST_NAP_NANOS;

  Waiter(Queues queues) {
    this.queues = queues;
  }

  /** Sets {@link #woken}, and unparks the thread if it may have parked. */
  public void wake() {
    if (!woken) {
      // Dekker with the two park methods: either they see woken, or we see parked.
      woken = true;
      if (parked) {
        LockSupport.unpark(thread);
      }
    }
  }

  /** Clears {@link #woken}, before the thread asks for another wake-up. */
  public void rearm() {
    if (woken) {
      // The wake-up used up the last request, and a release can miss the next one.
      napNanos = FIRST_NAP_NANOS;
      woken = false;
    }
  }

  /**
   * Parks a thread that wants a lock, until it is woken or a nap is over; the caller then looks at
   * the lock again. Naps grow from a millisecond to a second. They bound the cost of a wake-up that
   * a fence-free release missed or that overflowed its stack, and they get {@link Debts} paid.
   *
   * @param ownerId the thread that holds the lock, for deadlock detection, or zero if unknown
   */
  public void parkForLock(long ownerId) {
    nap(ownerId, napNanos);
  }

  /** Like {@link #parkForLock}, for a thread that nobody will wake: its naps stay short. */
  public void pollForLock(long ownerId) {
    nap(ownerId, FIRST_NAP_NANOS);
  }

  private void nap(long ownerId, long nanos) {
    queues.nameOwner(ownerId, napNanos > FIRST_NAP_NANOS);
    interrupted |= Thread.interrupted();
    parked = true;
    if (!woken) {
      long start = System.nanoTime();
      LockSupport.parkNanos(queues, nanos);
      if (System.nanoTime() - start >= nanos) {
        napNanos = Math.min(4 * napNanos, LONGEST_NAP_NANOS);
      }
    }
    Debts.settle();
  }

  /** Parks a thread in {@code Object.wait} once, for at most the given time; zero is no limit. */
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

  /** Restores what parking took from the thread. A permit too many is a legal spurious wake-up. */
  public void finish() {
    if (interrupted) {
      Threads.restoreInterrupt();
    }
    if (parked) {
      LockSupport.unpark(thread);
    }
  }
}
