package dev.featherlock.runtime.internal.monitor;

import static dev.featherlock.runtime.internal.monitor.Modes.ALGORITHM;

import dev.featherlock.runtime.internal.metrics.Path;
import dev.featherlock.runtime.internal.parking.Debts;
import dev.featherlock.runtime.internal.parking.Parker;
import dev.featherlock.runtime.internal.storage.Family;
import dev.featherlock.runtime.internal.vm.Heap;

/** Waits for the algorithm's lock, with or without heap. */
final class Contention {
  private Contention() {}

  /**
   * Acquires a lock that another thread holds. Throws only if it has not. The caller must have made
   * sure of the stack, and have {@linkplain Carriers#pin pinned} the thread.
   */
  static void acquire(Object holder, Family family) {
    do {
      try {
        if (!Heap.wasFullLately()) {
          ALGORITHM.acquireContended(holder, family);
          return;
        }
      } catch (OutOfMemoryError noPlaceInQueue) {
        Heap.noteFull();
      }
      Parker.pauseUnqueued();
      Debts.settle();
    } while (ALGORITHM.tryAcquire(holder, family) == Path.NONE);
  }
}
