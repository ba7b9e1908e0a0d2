package dev.featherlock.runtime.internal.algorithm;

import dev.featherlock.runtime.internal.parking.Obstacle;
import dev.featherlock.runtime.internal.parking.Partition;
import dev.featherlock.runtime.internal.parking.Queues;
import dev.featherlock.runtime.internal.parking.Waiter;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.Threads;
import org.jspecify.annotations.Nullable;

/**
 * How locks wait: a short spin, and then the entry queue of some key in the partitioned table. A
 * lock that counts that queue as its inflation passes its {@link Transitions}.
 */
final class Blocking {
  private static final int SPIN_ROUNDS = Threads.MULTIPROCESSOR ? 6 : 0;

  /** A virtual thread parks cheaply, and many thousands may arrive at once. */
  private static final int VIRTUAL_SPIN_ROUNDS = 3;

  private static final int FIRST_PAUSES = 16;

  private Blocking() {}

  /**
   * Pauses twice as long as in the round before. Returns false once spinning has had its chance.
   */
  static boolean spin(int round) {
    if (round >= SPIN_ROUNDS || (round >= VIRTUAL_SPIN_ROUNDS && Carriers.monitorWouldUnmount())) {
      return false;
    }
    for (int i = FIRST_PAUSES << round; i > 0; i--) {
      Thread.onSpinWait();
    }
    return true;
  }

  /** Appends the current thread to the key's queue. Throws only before it has done so. */
  static Waiter join(Object key, Obstacle obstacle, @Nullable Transitions transitions) {
    Partition partition = Partition.of(key);
    synchronized (partition) {
      if (transitions != null && first(key, partition) == null) {
        transitions.inflated(key);
      }
      return partition.addEntering(key, obstacle);
    }
  }

  /**
   * Takes a waiter that has {@linkplain Waiter#gone gone} out of the queue, and returns whether
   * others are still in it. A caller that holds the lock must catch what this throws.
   */
  static boolean leave(Object key, Waiter waiter, @Nullable Transitions transitions) {
    Partition partition = Partition.holding(waiter);
    synchronized (partition) {
      partition.leave(waiter);
      // Not the waiter's own queues: since it has gone they may have been closed and replaced.
      Queues queues = partition.find(key);
      if (queues != null) {
        queues.forgetOwner();
      }
      boolean others = queues != null && queues.entering.first() != null;
      if (transitions != null && !others) {
        transitions.deflated(key);
      }
      return others;
    }
  }

  /** The first in the key's queue. The caller holds the monitor of the key's partition. */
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
          queues.forgetOwner();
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
        queues.forgetOwner();
        queues.entering.wakeAll();
      }
    }
  }
}
