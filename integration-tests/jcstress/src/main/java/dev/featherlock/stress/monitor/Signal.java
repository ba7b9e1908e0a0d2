package dev.featherlock.stress.monitor;

import java.util.concurrent.TimeUnit;
import org.openjdk.jcstress.infra.results.ZZ_Result;

/** One waiter on a warm lock, and one notification for it. */
final class Signal {
  private static final long PATIENCE_SECONDS = 10;

  final Counter counter = Counter.inFields();

  private volatile boolean waiterInside;

  /** Reports whether the notification came in time, and whether the wait was the algorithm's. */
  void await(ZZ_Result result) {
    Object lock = counter.lock;
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);
    try {
      Probe.warmUp(lock);
      synchronized (lock) {
        result.r2 = Probe.holdsAlgorithms(lock);
        waiterInside = true;
        while (counter.count() == 0 && System.nanoTime() - deadline < 0) {
          lock.wait(TimeUnit.SECONDS.toMillis(PATIENCE_SECONDS));
        }
        result.r1 = System.nanoTime() - deadline < 0;
      }
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    } finally {
      waiterInside = true;
    }
  }

  void awaitWaiter() {
    while (!waiterInside) {
      Thread.onSpinWait();
    }
  }

  /** The caller must hold the lock. */
  void send() {
    counter.add();
    counter.lock.notify();
  }
}
