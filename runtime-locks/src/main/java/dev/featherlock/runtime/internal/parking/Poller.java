package dev.featherlock.runtime.internal.parking;

import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.Heap;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Makes a thread that polls for a lock look blocked on it. HotSpot's deadlock detection follows a
 * thread's blocker whether or not the thread is parked.
 */
public final class Poller {
  /**
   * Nobody tells a poller when the lock changes hands, so it names only a holder that has kept the
   * lock for this many polls.
   */
  private static final int POLLS_BEFORE_NAMING = 20;

  private static final Poller UNSEEN = new Poller(null);

  /** These queues are in no partition's table. They serve only as the thread's blocker. */
  private final @Nullable Queues queues;

  private long lastHolderId;
  private long polls;

  private Poller(@Nullable Queues queues) {
    this.queues = queues;
  }

  /**
   * Returns a poller for the lock. With the heap full it returns one that shows nothing, because a
   * thread that polls must not throw.
   */
  public static Poller of(Object lock) {
    try {
      return Heap.wasFullLately() ? UNSEEN : new Poller(new Queues(null, 0, Partition.of(lock)));
    } catch (OutOfMemoryError full) {
      Heap.noteFull();
      return UNSEEN;
    }
  }

  /** Called before each pause. The id is zero if the holder is unknown. */
  public void showBlockedBy(long holderId) {
    if (queues == null) {
      return;
    }
    polls = holderId == lastHolderId ? polls + 1 : 0;
    lastHolderId = holderId;
    Carriers.pin();
    try {
      queues.nameHolder(holderId, polls >= POLLS_BEFORE_NAMING);
    } finally {
      Carriers.unpin();
    }
    LockSupport.setCurrentBlocker(queues);
  }

  /** Called after each pause. */
  public void showRunning() {
    LockSupport.setCurrentBlocker(null);
  }
}
