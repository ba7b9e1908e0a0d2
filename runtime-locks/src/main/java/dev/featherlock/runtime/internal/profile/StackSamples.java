package dev.featherlock.runtime.internal.profile;

import dev.featherlock.runtime.internal.snapshot.Sample;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.OwnStack;
import java.util.ArrayList;
import java.util.List;

/**
 * Keeps stacks of waiters and holders until the agent collects them. There is room for few, so the
 * rate of collection bounds what they cost. Time that gets no stack is added to the next stack of
 * the same place.
 */
public final class StackSamples {
  private static final int ROOM = 8;

  /** A wait this long is worth a stack even if there have been many. */
  private static final long LONG_NANOS = 5_000_000;

  private static final int ROOM_FOR_LONG = 128;

  private static final List<Sample> WAITING = new ArrayList<>();
  private static volatile int size;

  private StackSamples() {}

  /** Takes the current thread's stack, if there is room for it. */
  static void offer(SiteCounters counters, boolean ofHolder, long nanos) {
    long unsampled =
        (ofHolder ? counters.unsampledCaused : counters.unsampledBlocked).addAndGet(nanos);
    if (nanos > 0
        && !(ofHolder && counters.holderWasSampled)
        && size < (unsampled < LONG_NANOS ? ROOM : ROOM_FOR_LONG)
        && !DroppedEvents.heapIsShort()) {
      long taken = (ofHolder ? counters.unsampledCaused : counters.unsampledBlocked).getAndSet(0);
      Carriers.pin();
      try {
        add(counters, ofHolder, taken, OwnStack.take());
      } finally {
        Carriers.unpin();
      }
    }
  }

  static synchronized void add(SiteCounters counters, boolean ofHolder, long nanos, Object stack) {
    if (size < 2 * ROOM_FOR_LONG && !DroppedEvents.heapIsShort()) {
      WAITING.add(new Sample(counters.label.name, counters.location, ofHolder, nanos, stack));
      size = WAITING.size();
    }
  }

  /** Removes and returns all samples. */
  public static synchronized List<Sample> collect() {
    List<Sample> all = List.copyOf(WAITING);
    WAITING.clear();
    size = 0;
    return all;
  }
}
