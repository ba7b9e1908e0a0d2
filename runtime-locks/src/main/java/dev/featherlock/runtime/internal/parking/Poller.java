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
  /** Nobody tells a poller when the lock changes hands, so it names only an owner that stays. */
  private static final int POLLS_BEFORE_NAMING = 20;

  private static final Poller UNSEEN = new Poller(null);

  /** In no partition's list: they serve only as the blocker. */
  private final @Nullable Queues queues;

  private long lastHolderId;
  private long polls;

  private Poller(@Nullable Queues queues) {
    this.queues = queues;
  }

  /** With the heap full, returns one that shows nothing: a thread that polls must not throw. */
  public static Poller of(Object lock) {
    try {
      return Heap.wasFullLately() ? UNSEEN : new Poller(new Queues(null, 0, Partition.of(lock)));
    } catch (OutOfMemoryError full) {
      Heap.noteFull();
      return UNSEEN;
    }
  }

  /** Comes before each pause. The id is zero if the owner is unknown. */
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

  /** Comes after each pause. */
  public void showRunning() {
    LockSupport.setCurrentBlocker(null);
  }
}
