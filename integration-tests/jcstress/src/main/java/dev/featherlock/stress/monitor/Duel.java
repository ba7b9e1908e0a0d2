package dev.featherlock.stress.monitor;

import org.openjdk.jcstress.infra.results.IZ_Result;

/**
 * An owner that keeps using a warm lock, and a contender that takes it once in the midst of that.
 */
final class Duel {
  final Counter counter;

  private volatile boolean warm;
  private volatile boolean over;
  private boolean onFastPath;
  private int increments = 1;

  Duel(Counter counter) {
    this.counter = counter;
  }

  void own() {
    try {
      onFastPath = Probe.warmUp(counter.lock);
    } finally {
      warm = true;
    }
    int made = 0;
    for (; !over; made++) {
      counter.increment();
    }
    increments += made;
  }

  /** Runs the contender's one increment. */
  void challenge(Runnable increment) {
    while (!warm) {
      Thread.onSpinWait();
    }
    try {
      increment.run();
    } finally {
      over = true;
    }
  }

  /** The updates lost, and whether the owner began on the fast path. */
  void judge(IZ_Result result) {
    result.r1 = increments - counter.count();
    result.r2 = onFastPath;
  }
}
