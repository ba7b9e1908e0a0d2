package dev.featherlock.benchmarks.workloads;

import dev.featherlock.benchmarks.probe.Crew;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntToLongFunction;

/** The calling thread and a partner, which start each job together so that they really overlap. */
final class Pair {
  private static final int SPINS_BEFORE_YIELDING = 1_000;

  private final Crew partner = new Crew(1);

  /** Runs side 0 here and side 1 on the partner, and returns the sum of their results. */
  long run(IntToLongFunction side) throws Exception {
    AtomicInteger arrived = new AtomicInteger();
    Future<Long> theirs = partner.start(0, () -> startTogether(arrived, side, 1));
    return startTogether(arrived, side, 0) + theirs.get();
  }

  /** One step of a wait for the other side, which may need this core if the machine is busy. */
  @SuppressWarnings("ThreadPriorityCheck") // Parking would stop the thread from running.
  static void pause(int failedTries) {
    if (failedTries < SPINS_BEFORE_YIELDING) {
      Thread.onSpinWait();
    } else {
      Thread.yield();
    }
  }

  private static long startTogether(AtomicInteger arrived, IntToLongFunction side, int number) {
    arrived.incrementAndGet();
    for (int tries = 0; arrived.get() < 2; tries++) {
      pause(tries);
    }
    return side.applyAsLong(number);
  }
}
