package dev.featherlock.runtime.internal.parking;

import java.util.concurrent.locks.LockSupport;

/**
 * Makes a thread that polls for a lock look blocked on it. HotSpot's deadlock detection follows a
 * thread's blocker whether or not the thread is parked.
 */
public final class Poller {
  /** Nobody tells a poller when the lock changes hands, so it names only an owner that stays. */
  private static final int POLLS_BEFORE_NAMING = 50;

  /** In no partition's list: they serve only as the blocker. */
  private final Queues queues;

  private long lastOwnerId;
  private long polls;

  public Poller(Object lock) {
    queues = new Queues(lock, Partition.of(lock));
  }

  /** Comes before each pause. The id is zero if the owner is unknown. */
  public void showBlockedBy(long ownerId) {
    polls = ownerId == lastOwnerId ? polls + 1 : 0;
    lastOwnerId = ownerId;
    queues.nameOwner(ownerId, polls >= POLLS_BEFORE_NAMING);
    LockSupport.setCurrentBlocker(queues);
  }

  /** Comes after each pause. */
  public void showRunning() {
    LockSupport.setCurrentBlocker(null);
  }
}
