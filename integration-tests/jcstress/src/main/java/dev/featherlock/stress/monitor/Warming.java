package dev.featherlock.stress.monitor;

import java.util.concurrent.atomic.AtomicInteger;
import org.openjdk.jcstress.infra.results.IZ_Result;

/** Two threads that count under a new lock, each so often that together they make it hot. */
final class Warming {
  private static final int THREADS = 2;

  private final Counter counter;
  private final int incrementsEach;
  private final AtomicInteger arrived = new AtomicInteger();

  Warming(Counter counter, int incrementsEach) {
    this.counter = counter;
    this.incrementsEach = incrementsEach;
  }

  void count() {
    // Actors with this many steps would drift apart and never meet, unless they are lined up.
    arrived.incrementAndGet();
    while (arrived.get() < THREADS) {
      Thread.onSpinWait();
    }
    for (int i = 0; i < incrementsEach; i++) {
      counter.increment();
    }
  }

  /** The updates lost, and whether the object was taken over. */
  void judge(IZ_Result result) {
    result.r1 = THREADS * incrementsEach - counter.count();
    result.r2 = counter.incrementAndProbe();
  }
}
