package dev.featherlock.runtime.internal.algorithm;

import dev.featherlock.runtime.internal.events.LockListener;
import dev.featherlock.runtime.internal.events.Transition;
import dev.featherlock.runtime.internal.parking.Partition;
import dev.featherlock.runtime.internal.parking.QueuedLock;
import dev.featherlock.runtime.internal.parking.Queues;
import dev.featherlock.runtime.internal.parking.Waiter;
import dev.featherlock.runtime.internal.policy.WaitingPolicy;
import dev.featherlock.runtime.internal.vm.Carriers;
import org.jspecify.annotations.Nullable;

/**
 * The steps by which every algorithm waits: a short spin, and then the entry queue that a {@link
 * Partition} keeps for a key, which is a lock record or a fat lock. An algorithm that counts the
 * creation of that queue as inflation passes its {@link LockListener}.
 */
final class Blocking {
  private Blocking() {}

  /**
   * Pauses twice as long as in the round before. Returns false once the caller should stop
   * spinning.
   */
  static boolean spin(int round) {
    int pauses = WaitingPolicy.pausesInRound(round, Carriers.monitorWouldUnmount());
    for (int i = pauses; i > 0; i--) {
      Thread.onSpinWait();
    }
    return pauses > 0;
  }

  /** Appends the current thread to the key's queue. Throws only before it has done so. */
  static Waiter join(Object key, QueuedLock queuedLock, @Nullable LockListener listener) {
    Partition partition = Partition.of(key);
    synchronized (partition) {
      if (listener != null && first(key, partition) == null) {
        listener.transition(Transition.INFLATION, key);
      }
      return partition.addEntering(key, queuedLock);
    }
  }

  /**
   * Takes a waiter that has {@linkplain Waiter#gone gone} out of the queue, and returns whether
   * others are still in it. A caller that holds the lock must catch what this throws.
   */
  static boolean leave(Object key, Waiter waiter, @Nullable LockListener listener) {
    Partition partition = Partition.holding(waiter);
    synchronized (partition) {
      partition.leave(waiter);
      // The waiter's own queues may have been closed and replaced since it was marked as gone.
      Queues queues = partition.find(key);
      if (queues != null) {
        queues.forgetHolder();
      }
      boolean others = queues != null && queues.entering.first() != null;
      if (listener != null && !others) {
        listener.transition(Transition.DEFLATION, key);
      }
      return others;
    }
  }

  /** Returns the first waiter in the key's queue. The caller holds the partition's monitor. */
  static @Nullable Waiter first(Object key, Partition partition) {
    Queues queues = partition.find(key);
    return queues == null ? null : queues.entering.first();
  }

  /** Wakes the first in the key's queue, who stays in it. */
  static void wakeFirst(Object key) {
    Carriers.pin();
    try {
      Waiter first = null;
      Partition partition = Partition.of(key);
      synchronized (partition) {
        Queues queues = partition.find(key);
        if (queues != null) {
          queues.forgetHolder();
          first = queues.entering.first();
        }
      }
      if (first != null && !first.woken) {
        first.wake();
      }
    } finally {
      Carriers.unpin();
    }
  }

  /** Wakes everybody in the key's queue. */
  static void wakeAll(Object key) {
    Partition partition = Partition.of(key);
    synchronized (partition) {
      Queues queues = partition.find(key);
      if (queues != null) {
        queues.forgetHolder();
        queues.entering.wakeAll();
      }
    }
  }
}
