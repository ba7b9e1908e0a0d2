package dev.featherlock.runtime.internal.parking;

import dev.featherlock.runtime.internal.vm.Threads;
import java.util.concurrent.locks.AbstractOwnableSynchronizer;
import org.jspecify.annotations.Nullable;

/**
 * The threads that are blocked on, or wait on, one object. Its partition's monitor guards it.
 *
 * <p>Blocked threads park with this as their blocker. It is an ownable synchronizer so that thread
 * dumps and {@code ThreadMXBean} name the owner and find deadlocks. The owner has no time to record
 * itself, so the blocked threads do it.
 */
@SuppressWarnings("serial") // Never serialized.
public final class Queues extends AbstractOwnableSynchronizer {
  /** Threads that want the lock. */
  public final WaiterQueue entering = new WaiterQueue();

  /** Threads in {@code Object.wait} that gave up a Featherlock. */
  public final WaiterQueue waiting = new WaiterQueue();

  /** How many threads are in {@code Object.wait} and gave up the JVM's monitor. */
  public int jvmWaiters;

  /** How many threads use the JVM's wait set merely to let go of its monitor for a moment. */
  public int pollers;

  /** For an algorithm's use: a nesting count that its lock word has no room for. */
  public int overflowCount;

  final Object key;
  final Partition partition;
  @Nullable Queues next;

  private long ownerId;

  Queues(Object key, Partition partition) {
    this.key = key;
    this.partition = partition;
  }

  /** Appends the current thread to {@link #entering}. */
  public Waiter addEntering() {
    return entering.add(new Waiter(this));
  }

  /** Appends the current thread to {@link #waiting}. */
  public Waiter addWaiting() {
    return waiting.add(new Waiter(this));
  }

  /** Called when the lock changes hands, so that no dump shows a deadlock that isn't there. */
  public void forgetOwner() {
    ownerId = 0;
    setExclusiveOwnerThread(null);
  }

  /**
   * Finding a thread by its id is slow, so only a thread that has been blocked for long searches.
   */
  void nameOwner(long id, boolean search) {
    synchronized (partition) {
      if (id == ownerId) {
        return;
      }
      forgetOwner();
    }
    Thread owner = search && id != 0 ? Threads.find(id) : null;
    if (search) {
      synchronized (partition) {
        ownerId = id;
        setExclusiveOwnerThread(owner);
      }
    }
  }

  boolean isIdle() {
    return entering.first() == null
        && waiting.first() == null
        && jvmWaiters == 0
        && pollers == 0
        && overflowCount == 0;
  }
}
