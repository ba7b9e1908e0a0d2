package dev.featherlock.benchmarks.workloads;

import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** A producer hands each new object to a running consumer through a lock-free ring. */
final class Ring implements Workload {
  private static final int OBJECTS = 16_384;

  private final Pair pair = new Pair();
  private final boolean producerLocks;

  /** Only the producer fills a slot, and only the consumer empties it. */
  private final AtomicReferenceArray<@Nullable Counter> slots;

  private final int indexMask;

  /** The capacity is a power of two. */
  Ring(int capacity, boolean producerLocks) {
    if (Integer.bitCount(capacity) != 1) {
      throw new IllegalArgumentException("a ring's size must be a power of two, not " + capacity);
    }
    this.producerLocks = producerLocks;
    slots = new AtomicReferenceArray<>(capacity);
    indexMask = capacity - 1;
  }

  @Override
  public long round() throws Exception {
    return pair.run(side -> side == 0 ? produce() : consume());
  }

  private long produce() {
    for (int i = 0; i < OBJECTS; i++) {
      Counter fresh = new Counter();
      for (int tries = 0; slots.getAcquire(i & indexMask) != null; tries++) {
        Pair.pause(tries);
      }
      if (producerLocks) {
        fresh.increment();
      }
      slots.setRelease(i & indexMask, fresh);
    }
    return 0;
  }

  private long consume() {
    long total = 0;
    for (int i = 0; i < OBJECTS; i++) {
      Counter received = take(i & indexMask);
      received.increment();
      total += received.value;
    }
    return total;
  }

  private Counter take(int slot) {
    for (int tries = 0; ; tries++) {
      Counter received = slots.getAcquire(slot);
      if (received != null) {
        slots.setRelease(slot, null);
        return received;
      }
      Pair.pause(tries);
    }
  }
}
