package dev.featherlock.runtime.internal.parking;

import org.jspecify.annotations.Nullable;

/**
 * One part of the hash table from objects to their {@link Queues}, which exist only while in use.
 *
 * <p>Callers synchronize on the partition. That is a JVM monitor, which is released even when the
 * stack overflows; nothing may park or run application code while holding it. No method here makes
 * a call between two steps of a change, so an error leaves the table as it was.
 */
public final class Partition {
  private static final int PARTITION_BITS = 9;
  private static final int FIRST_BUCKETS = 2;
  private static final int QUEUES_PER_BUCKET = 2;
  private static final Partition[] ALL = new Partition[1 << PARTITION_BITS];

  static {
    for (int i = 0; i < ALL.length; i++) {
      ALL[i] = new Partition();
    }
  }

  /** Kept so that a partition that has emptied can drop a large table without allocating. */
  private final @Nullable Queues[] smallest = new Queues[FIRST_BUCKETS];

  private @Nullable Queues[] buckets = smallest;

  /**
   * Volatile for {@link #isEmpty}. The object's lock orders a notifier's load of it after a
   * waiter's joining.
   */
  private volatile int size;

  private Partition() {}

  public static Partition of(Object key) {
    return ALL[System.identityHashCode(key) & (ALL.length - 1)];
  }

  /** The partition that guards this waiter's queue. */
  public static Partition holding(Waiter waiter) {
    return waiter.queues.partition;
  }

  /** Whether no object here has queues. This alone may be asked without the monitor. */
  public boolean isEmpty() {
    return size == 0;
  }

  public @Nullable Queues find(Object key) {
    Queues queues = buckets[hashOf(key) & (buckets.length - 1)];
    while (queues != null && queues.key != key) {
      queues = queues.next;
    }
    return queues;
  }

  /** Appends the current thread to the threads that want a lock. Throws only before any effect. */
  public Waiter addEntering(Object key, QueuedLock queuedLock) {
    Queues queues = findOrMake(key);
    queues.queuedLock = queuedLock;
    return add(queues, queues.entering);
  }

  /** Appends the current thread to the object's wait set. Throws only before any effect. */
  public Waiter addWaiting(Object key) {
    Queues queues = findOrMake(key);
    return add(queues, queues.waiting);
  }

  /** Takes the waiter out of its queue, if it is still there. */
  public void leave(Waiter waiter) {
    waiter.queue.remove(waiter);
    closeIfIdle(waiter.queues);
  }

  /** Drops the queues if nothing is in them, and with them the reference to their object. */
  public void closeIfIdle(Queues queues) {
    if (!queues.isOpen || queues.entering.first() != null || queues.waiting.first() != null) {
      return;
    }
    int bucket = queues.hash & (buckets.length - 1);
    if (buckets[bucket] == queues) {
      buckets[bucket] = queues.next;
    }
    for (Queues before = buckets[bucket]; before != null; before = before.next) {
      before.next = before.next == queues ? queues.next : before.next;
    }
    queues.isOpen = false;
    queues.next = null;
    queues.key = null;
    int left = size - 1;
    size = left;
    buckets = left == 0 ? smallest : buckets;
  }

  /** Returns the key's queues, or new ones, which are not in the table until they have a waiter. */
  private Queues findOrMake(Object key) {
    Queues queues = find(key);
    if (queues != null) {
      return queues;
    }
    if (size >= QUEUES_PER_BUCKET * buckets.length) {
      grow();
    }
    return new Queues(key, hashOf(key), this);
  }

  private Waiter add(Queues queues, WaiterQueue queue) {
    Waiter waiter = queue.add(new Waiter(queues, queue));
    if (!queues.isOpen) {
      int bucket = queues.hash & (buckets.length - 1);
      queues.isOpen = true;
      queues.next = buckets[bucket];
      buckets[bucket] = queues;
      int more = size + 1;
      size = more;
    }
    return waiter;
  }

  private void grow() {
    @Nullable Queues[] grown = new Queues[4 * buckets.length];
    for (int i = 0; i < buckets.length; i++) {
      for (Queues moved; (moved = buckets[i]) != null; ) {
        int bucket = moved.hash & (grown.length - 1);
        buckets[i] = moved.next;
        moved.next = grown[bucket];
        grown[bucket] = moved;
      }
    }
    buckets = grown;
  }

  /** The bits of the identity hash that did not choose the partition. */
  private static int hashOf(Object key) {
    return System.identityHashCode(key) >>> PARTITION_BITS;
  }
}
