package dev.featherlock.benchmarks.workloads;

import dev.featherlock.benchmarks.probe.Crew;
import java.util.Collections;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;

/** Locking patterns in which objects pass between threads. */
final class SharingPatterns {
  private static final ExecutorService THREADS = Executors.newCachedThreadPool(Crew::daemon);

  private SharingPatterns() {}

  private static void inParallel(int copies, Callable<Long> task) throws Exception {
    for (Future<Long> copy : THREADS.invokeAll(Collections.nCopies(copies, task))) {
      copy.get();
    }
  }

  /** A producer uses each object for long enough to reserve it, and then gives it away. */
  static final class HandOff implements Workload {
    private static final int BATCH = 5_000;
    private static final int PASSES = 20;

    @Override
    public long round() throws Exception {
      Counter[] batch = Counter.array(BATCH);
      use(batch);
      inParallel(1, () -> use(batch));
      return Counter.drain(batch);
    }

    private static long use(Counter[] batch) {
      for (int pass = 0; pass < PASSES; pass++) {
        for (Counter counter : batch) {
          counter.increment();
        }
      }
      return PASSES;
    }
  }

  /** Threads split a fixed job, half of which needs the one lock that they share. */
  static final class Contended implements Workload {
    private static final int ACQUISITIONS = 200_000;

    private final Counter shared = new Counter();
    private final int threads;

    Contended(int threads) {
      this.threads = threads;
    }

    @Override
    public long round() throws Exception {
      inParallel(threads, this::doOneShare);
      return Counter.drain(shared);
    }

    private long doOneShare() {
      long state = 1;
      for (int i = 0; i < ACQUISITIONS / threads; i++) {
        state = scramble(state);
        synchronized (shared) {
          state = scramble(state);
          shared.value += state & 0xff;
        }
      }
      return state;
    }

    private static long scramble(long seed) {
      long state = seed;
      for (int step = 0; step < 10; step++) {
        state = state * 6364136223846793005L + 1;
      }
      return state;
    }
  }

  /** Two threads wake each other in strict alternation. */
  static final class PingPong implements Workload {
    private static final int STROKES = 500;

    private final Counter ball = new Counter();

    @Override
    public long round() throws Exception {
      AtomicInteger nextSide = new AtomicInteger();
      inParallel(2, () -> play(nextSide.getAndIncrement()));
      return Counter.drain(ball);
    }

    private long play(int side) throws InterruptedException {
      for (int stroke = 0; stroke < STROKES; stroke++) {
        synchronized (ball) {
          while (ball.value % 2 != side) {
            ball.wait();
          }
          ball.value++;
          ball.notify();
        }
      }
      return STROKES;
    }
  }
}
