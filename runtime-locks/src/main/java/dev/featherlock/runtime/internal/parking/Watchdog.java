package dev.featherlock.runtime.internal.parking;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.vm.Threads;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * One daemon thread that looks at locks on behalf of all the threads that are blocked without a
 * time limit. It is started when it is first needed. Where it cannot be, those threads keep looking
 * for themselves.
 *
 * <p>A lock is looked at a millisecond after a thread has parked for it, which covers a release
 * that missed the request. After that all locks are looked at together, the less often the longer
 * nothing has happened. If one is free, a thread in its queue that is able to run is woken.
 *
 * <p>It also unparks virtual threads, as the JVM's own unblocker thread does. That allocates, and
 * the JDK retries until it succeeds, so it must not be left to a thread that is leaving a lock with
 * an {@link OutOfMemoryError}; and a stack overflow in the middle of it would lose the thread for
 * good.
 *
 * <p>The thread allocates nothing that it cannot do without, and survives any error.
 */
final class Watchdog implements Runnable {
  private static final long FIRST_LOOK_NANOS = Waiter.FIRST_NAP_NANOS;
  private static final long SHORTEST_PERIOD_NANOS = 10_000_000;
  private static final long LONGEST_PERIOD_NANOS = 1_000_000_000;

  /** The period is this fraction of the time for which nothing has happened. */
  private static final int QUIET_PER_PERIOD = 4;

  /** The period is also at least so many times what the last look at all locks took. */
  private static final int REST_PER_WORK = 100;

  private static final AtomicBoolean STARTING = new AtomicBoolean();

  /** Its monitor guards the two lists below it, and their links. */
  private static final Object REQUESTS = new Object();

  private static @Nullable Listing recent;
  private static @Nullable Waiter toUnpark;

  private static volatile @Nullable Thread thread;
  private static volatile long nextStartNanos = System.nanoTime();

  // The rest is the thread's own. Whatever it is working on stays in a field, for after an error.
  private @Nullable Listing all;
  private @Nullable Listing toLookAt;
  private @Nullable Waiter unparking;
  private long lastEventNanos;
  private long lastRecentLookNanos = System.nanoTime() - FIRST_LOOK_NANOS;
  private long lastFullLookNanos = System.nanoTime();
  private long leastPeriodNanos = SHORTEST_PERIOD_NANOS;

  /** The links by which one object's queues are in the watchdog's lists. */
  static final class Listing {
    private final Queues queues;
    private @Nullable Listing nextRecent;
    private boolean isRecent;

    /** Whether a thread has parked since the last look. */
    private boolean isRenewed;

    private @Nullable Listing nextOfAll;
    private boolean isInAll;

    Listing(Queues queues) {
      this.queues = queues;
    }
  }

  private Watchdog() {}

  /**
   * Has the lock watched for as long as its entry queue has a waiter. Returns false if there is no
   * watchdog now.
   */
  static boolean watch(Queues queues) {
    Thread watchdog = thread != null ? thread : start();
    if (watchdog == null) {
      return false;
    }
    Listing listing = queues.listing;
    boolean mayBeAsleep = false;
    synchronized (REQUESTS) {
      listing.isRenewed = true;
      if (!listing.isRecent) {
        mayBeAsleep = recent == null;
        listing.isRecent = true;
        listing.nextRecent = recent;
        recent = listing;
      }
    }
    if (mayBeAsleep) {
      for (boolean told = false; !told; ) {
        try {
          UNSAFE.unpark(watchdog);
          told = true;
        } catch (VirtualMachineError again) {
          // Later callers count on this. A thread that is about to park has made sure of the stack.
        }
      }
    }
    return true;
  }

  /** Unparks a virtual thread. If this throws, the next look at its lock finishes the job. */
  static void unpark(Waiter waiter) {
    Thread watchdog = thread;
    if (watchdog == null) {
      LockSupport.unpark(waiter.thread);
      return;
    }
    synchronized (REQUESTS) {
      if (!waiter.isToBeUnparked) {
        waiter.isToBeUnparked = true;
        waiter.nextToUnpark = toUnpark;
        toUnpark = waiter;
      }
    }
    UNSAFE.unpark(watchdog);
  }

  /** Only one thread tries at a time, and the others do not wait for it. */
  private static @Nullable Thread start() {
    if (System.nanoTime() - nextStartNanos < 0 || !STARTING.compareAndSet(false, true)) {
      return null;
    }
    try {
      if (thread == null) {
        thread = Threads.startDaemon("featherlock-watchdog", new Watchdog());
      }
    } catch (OutOfMemoryError noHeapOrThreads) {
      nextStartNanos = System.nanoTime() + LONGEST_PERIOD_NANOS;
    } finally {
      STARTING.set(false);
    }
    return thread;
  }

  @Override
  public void run() {
    for (long rest = 0; ; ) {
      try {
        if (rest > 0) {
          // Or an application that interrupts every thread would make this one spin.
          boolean unused = Thread.interrupted();
          UNSAFE.park(false, rest);
        }
        rest = FIRST_LOOK_NANOS;
        rest = work();
      } catch (Throwable thisTime) {
        // Blocked threads depend on this one, so it goes on with what is left.
      }
    }
  }

  /** Does what is due, and returns how long it is until more is. */
  private long work() {
    unparkRequested();
    long now = System.nanoTime();
    if (now - lastRecentLookNanos >= FIRST_LOOK_NANOS) {
      lookAtRecent(now);
    }
    long quiet = Math.min((now - lastEventNanos) / QUIET_PER_PERIOD, LONGEST_PERIOD_NANOS);
    long due = lastFullLookNanos + Math.max(leastPeriodNanos, quiet) - now;
    if (due <= 0 && all != null) {
      lookAtAll(now);
      return 0;
    }
    synchronized (REQUESTS) {
      return recent != null ? FIRST_LOOK_NANOS : all == null ? Parker.FOR_EVER : due;
    }
  }

  private void unparkRequested() {
    for (Waiter waiter; (waiter = nextToUnpark()) != null; unparking = null) {
      LockSupport.unpark(waiter.thread);
    }
  }

  private @Nullable Waiter nextToUnpark() {
    synchronized (REQUESTS) {
      Waiter first = toUnpark;
      if (unparking == null && first != null) {
        toUnpark = first.nextToUnpark;
        first.nextToUnpark = null;
        first.isToBeUnparked = false;
        unparking = first;
      }
      return unparking;
    }
  }

  /** A lock stays recent until it has been looked at a whole millisecond after the last request. */
  private void lookAtRecent(long now) {
    synchronized (REQUESTS) {
      if (toLookAt == null) {
        toLookAt = recent;
        recent = null;
      }
    }
    for (Listing listing; (listing = toLookAt) != null; ) {
      Debts.settle();
      boolean inUse = look(listing.queues, false, now);
      if (inUse && !listing.isInAll) {
        lastFullLookNanos = all == null ? now : lastFullLookNanos;
        listing.isInAll = true;
        listing.nextOfAll = all;
        all = listing;
      }
      lastEventNanos = now;
      synchronized (REQUESTS) {
        toLookAt = listing.nextRecent;
        listing.isRecent = listing.isRenewed;
        listing.isRenewed = false;
        listing.nextRecent = listing.isRecent ? recent : null;
        recent = listing.isRecent ? listing : recent;
      }
    }
    lastRecentLookNanos = System.nanoTime();
  }

  private void lookAtAll(long now) {
    Debts.settle();
    Listing before = null;
    for (Listing listing = all; listing != null; ) {
      Listing after = listing.nextOfAll;
      if (look(listing.queues, true, now)) {
        before = listing;
      } else {
        if (before == null) {
          all = after;
        } else {
          before.nextOfAll = after;
        }
        listing.nextOfAll = null;
        listing.isInAll = false;
      }
      listing = after;
    }
    lastFullLookNanos = System.nanoTime();
    long earned = Math.min(REST_PER_WORK * (lastFullLookNanos - now), 2 * LONGEST_PERIOD_NANOS);
    leastPeriodNanos = Math.max(SHORTEST_PERIOD_NANOS, earned);
  }

  /**
   * Returns whether any thread is still blocked.
   *
   * @param thorough whether there is time to go through the queue, and to search for the owner
   */
  private boolean look(Queues queues, boolean thorough, long now) {
    long ownerId;
    synchronized (queues.partition) {
      Waiter first = queues.entering.first();
      Object key = queues.key;
      if (first == null || key == null || queues.obstacle == null) {
        queues.partition.closeIfIdle(queues);
        return false;
      }
      ownerId = queues.obstacle.threadInTheWay(key);
      if (ownerId == 0) {
        lastEventNanos = now;
        if (thorough) {

          queues.entering.wakeOneThatCanRun();
        } else {
          first.wake();
        }
      }
    }
    queues.nameOwner(ownerId, thorough);
    return true;
  }
}
