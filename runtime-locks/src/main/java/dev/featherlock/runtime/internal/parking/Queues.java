package dev.featherlock.runtime.internal.parking;

import dev.featherlock.runtime.internal.vm.Heap;
import dev.featherlock.runtime.internal.vm.Threads;
import java.util.concurrent.locks.AbstractOwnableSynchronizer;
import org.jspecify.annotations.Nullable;

/**
 * The threads that are blocked on, or wait on, one object. Its partition's monitor guards it.
 *
 * <p>Blocked threads park with this as their blocker. It is an ownable synchronizer so that thread
 * dumps and {@code ThreadMXBean} name the holder and find deadlocks. Recording itself would slow
 * the holder down, so the blocked threads do it, and after them the {@link Watchdog}.
 */
@SuppressWarnings("serial") // Never serialized.
public final class Queues extends AbstractOwnableSynchronizer {
  /** The blocker of a thread that has no heap for queues. It never names a holder. */
  static final Queues UNLISTED = new Queues(null, 0, Partition.of(Queues.class));

  /** Threads that want the lock. */
  public final WaiterQueue entering = new WaiterQueue();

  /** Platform threads in {@code Object.wait} that gave up the algorithm's lock. */
  public final WaiterQueue waiting = new WaiterQueue();

  final int hash;
  final Partition partition;

  /** Null once these queues are closed. They are never opened again. */
  @Nullable Object key;

  @Nullable QueuedLock queuedLock;
  @Nullable Queues next;
  boolean isOpen;

  /** The watchdog's record of these queues. */
  final Watchdog.Listing listing = new Watchdog.Listing(this);

  private long holderId;

  Queues(@Nullable Object key, int hash, Partition partition) {
    this.key = key;
    this.hash = hash;
    this.partition = partition;
  }

  /** Called when the lock changes hands, so that no dump shows a deadlock that isn't there. */
  public void forgetHolder() {
    holderId = 0;
    setExclusiveOwnerThread(null);
  }

  /**
   * Records the holder for thread dumps. Finding a thread by its id is slow, so only a thread that
   * has been blocked for long passes {@code search}.
   */
  void nameHolder(long id, boolean search) {
    synchronized (partition) {
      if (id == holderId) {
        return;
      }
      forgetHolder();
    }
    if (search && id != 0 && !Heap.wasFullLately()) {
      try {
        Thread holder = Threads.find(id);
        synchronized (partition) {
          setExclusiveOwnerThread(holder);
          holderId = id;
        }
      } catch (OutOfMemoryError full) {
        Heap.noteFull();
      } catch (StackOverflowError | LinkageError | InternalError unnamed) {
        // Only thread dumps miss the name.
      }
    }
  }
}
