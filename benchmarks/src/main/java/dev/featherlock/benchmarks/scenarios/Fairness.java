package dev.featherlock.benchmarks.scenarios;

import dev.featherlock.benchmarks.probe.Crew;
import dev.featherlock.benchmarks.probe.Probe;
import dev.featherlock.benchmarks.workloads.Counter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;

/** Reports how evenly one lock serves threads that do nothing but ask for it. */
public final class Fairness {
  /** How many threads compete. */
  public static final int THREADS = 16;

  private final Counter shared = new Counter();
  private final Crew crew = new Crew(THREADS);
  private volatile boolean running;

  private Fairness() {}

  /** Takes no arguments. */
  public static void main(String[] args) throws Exception {
    Fairness fairness = new Fairness();
    fairness.compete(Probe.duration().dividedBy(4));
    LongSummaryStatistics served = fairness.compete(Probe.duration());
    Probe.reportCount("least", served.getMin());
    Probe.report("evenness", served.getMin() / (double) served.getMax());
  }

  private LongSummaryStatistics compete(Duration time) throws Exception {
    CountDownLatch ready = new CountDownLatch(THREADS);
    List<Future<Long>> rivals = new ArrayList<>();
    running = true;
    // Holding the lock until all have started denies the first thread a head start.
    synchronized (shared) {
      for (int member = 0; member < THREADS; member++) {
        rivals.add(crew.start(member, () -> acquireUntilStopped(ready)));
      }
      ready.await();
    }
    Thread.sleep(time.toMillis());
    running = false;
    LongSummaryStatistics served = new LongSummaryStatistics();
    for (Future<Long> rival : rivals) {
      served.accept(rival.get());
    }
    if (Counter.drain(shared) != served.getSum()) {
      throw new IllegalStateException("the lock lost updates");
    }
    return served;
  }

  private long acquireUntilStopped(CountDownLatch ready) {
    ready.countDown();
    long acquisitions = 0;
    while (running) {
      shared.increment();
      acquisitions++;
    }
    return acquisitions;
  }
}
