package dev.featherlock.runtime.internal.parking;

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
 * <p>The thread allocates nothing that it cannot do without.
 */
final class Watchdog extends Service {
  static final Watchdog INSTANCE = new Watchdog();

  private static final long FIRST_LOOK_NANOS = Waiter.FIRST_PARK_NANOS;
  private static final long SHORTEST_PERIOD_NANOS = 10_000_000;
  private static final long LONGEST_PERIOD_NANOS = 1_000_000_000;

  /** The period is this fraction of the time for which nothing has happened. */
  private static final int QUIET_PER_PERIOD = 4;

  /** The period is also at least this many times what the last look at all locks took. */
  private static final int IDLE_PER_WORK = 100;

  /**
   * At most this many locks are checked for {@link AbandonedLocks} in one pass, since each check
   * stops a thread.
   */
  private static final int CHECKS_A_LOOK = 8;

  private static final long FIRST_CHECK_NANOS = 100_000_000;
  private static final long LONGEST_CHECK_PERIOD_NANOS = 60 * LONGEST_PERIOD_NANOS;

  /** Its monitor guards {@link #recent} and the links of that list. */
  private final Object requests = new Object();

  private @Nullable Listing recent;

  // Only the watchdog uses this field and those below. Its work in progress stays in fields, so
  // that an error does not lose it.
  private @Nullable Listing all;
  private @Nullable Listing toLookAt;
  private int checksLeft;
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

    /** When the lock was first looked at, and how long after that it is next checked. */
    private long watchedSinceNanos;

    private long checkAfterNanos;

    Listing(Queues queues) {
      this.queues = queues;
    }
  }

  private Watchdog() {
    super("featherlock-watchdog");
  }

  /**
   * Has the lock watched for as long as its entry queue has a waiter. Returns false if there is no
   * watchdog now.
   */
  boolean watch(Queues queues) {
    if (!start()) {
      return false;
    }
    Listing listing = queues.listing;
    boolean mayBeAsleep = false;
    synchronized (requests) {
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
          signal();
          told = true;
        } catch (VirtualMachineError again) {
          // Later callers count on this. A thread that is about to park has made sure of the stack.
        }
      }
    }
    return true;
  }

  @Override
  long work() {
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
    synchronized (requests) {
      return recent != null ? FIRST_LOOK_NANOS : all == null ? Parker.FOR_EVER : due;
    }
  }

  /**
   * Checks the locks on the recent list. A lock stays on it until it has been checked a whole
   * millisecond after the last request.
   */
  private void lookAtRecent(long now) {
    synchronized (requests) {
      if (toLookAt == null) {
        toLookAt = recent;
        recent = null;
      }
    }
    for (Listing listing; (listing = toLookAt) != null; ) {
      DeferredUnlocks.drain();
      boolean inUse = look(listing.queues, false, now);
      if (inUse && !listing.isInAll) {
        lastFullLookNanos = all == null ? now : lastFullLookNanos;
        listing.isInAll = true;
        listing.watchedSinceNanos = now;
        listing.checkAfterNanos = FIRST_CHECK_NANOS;
        listing.nextOfAll = all;
        all = listing;
      }
      lastEventNanos = now;
      synchronized (requests) {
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
    DeferredUnlocks.drain();
    checksLeft = CHECKS_A_LOOK;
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
    long earned = Math.min(IDLE_PER_WORK * (lastFullLookNanos - now), 2 * LONGEST_PERIOD_NANOS);
    leastPeriodNanos = Math.max(SHORTEST_PERIOD_NANOS, earned);
  }

  /**
   * Checks one lock, and returns whether any thread is still blocked.
   *
   * @param thorough whether there is time to go through the queue, and to search for the holder
   */
  private boolean look(Queues queues, boolean thorough, long now) {
    long holderId;
    Object key;
    QueuedLock queuedLock;
    synchronized (queues.partition) {
      Waiter first = queues.entering.first();
      key = queues.key;
      queuedLock = queues.queuedLock;
      if (first == null || key == null || queuedLock == null) {
        queues.partition.closeIfIdle(queues);
        return false;
      }
      holderId = queuedLock.blockingThreadId(key);
      if (holderId == 0) {
        lastEventNanos = now;
        if (thorough) {

          queues.entering.wakeOneThatCanRun();
        } else {
          first.wake();
        }
      }
    }
    queues.nameHolder(holderId, thorough);
    if (thorough
        && holderId != 0
        && AbandonedLocks.isPossible()
        && isCheckDue(queues.listing, now)) {
      AbandonedLocks.releaseIfAbandoned(key, queuedLock, holderId);
    }
    return true;
  }

  private boolean isCheckDue(Listing listing, long now) {
    long watched = now - listing.watchedSinceNanos;
    if (checksLeft == 0 || watched < listing.checkAfterNanos) {
      return false;
    }
    checksLeft--;
    listing.checkAfterNanos = watched + Math.min(watched, LONGEST_CHECK_PERIOD_NANOS);
    return true;
  }
}
