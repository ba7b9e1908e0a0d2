package dev.featherlock.runtime.internal.profile;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.snapshot.Durations;
import dev.featherlock.runtime.internal.vm.Memory;
import java.util.ArrayList;
import java.util.List;

/** Counts times into the buckets of {@link Durations}. Only threads that have waited come here. */
final class Histogram {
  private static final int BUCKETS = Durations.BOUNDS.size();
  private static final int MAX = 2 * BUCKETS;

  /** A count and a sum for each bucket, and then the maximum. */
  private final long[] slots = new long[MAX + 1];

  void add(long elapsed) {
    long nanos = Math.max(elapsed, 0);
    int bucket = 0;
    while (nanos > Durations.BOUNDS.get(bucket)) {
      bucket++;
    }
    // The sum is written first and read last, so a reader that sees the count has the time as well.
    UNSAFE.getAndAddLong(slots, Memory.longAt(2 * bucket + 1), nanos);
    UNSAFE.getAndAddLong(slots, Memory.longAt(2 * bucket), 1);
    long max = get(MAX);
    while (nanos > max && !UNSAFE.compareAndSetLong(slots, Memory.longAt(MAX), max, nanos)) {
      max = get(MAX);
    }
  }

  Durations read() {
    List<Durations.Bucket> buckets = new ArrayList<>();
    for (int i = 0; i < BUCKETS; i++) {
      buckets.add(new Durations.Bucket(Durations.BOUNDS.get(i), get(2 * i), get(2 * i + 1)));
    }
    return new Durations(buckets, get(MAX));
  }

  private long get(int slot) {
    // Pairs with the additions in add.
    return UNSAFE.getLongVolatile(slots, Memory.longAt(slot));
  }
}
