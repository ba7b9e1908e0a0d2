package dev.featherlock.benchmarks.scenarios;

import dev.featherlock.benchmarks.probe.Probe;
import dev.featherlock.benchmarks.probe.Rounds;
import dev.featherlock.benchmarks.workloads.Counter;
import java.util.Arrays;
import java.util.List;

/** Reports the nanoseconds per acquisition when one thread passes over many live objects. */
public final class ManyObjects {
  private static final int LEAST_ACQUISITIONS = 1_000_000;

  private ManyObjects() {}

  /** Takes {@code method} or {@code block}, and the number of objects. */
  public static void main(String[] args) throws Exception {
    int count = Integer.parseInt(args[1]);
    Runnable pass = args[0].equals("method") ? throughMethods(count) : throughBlocks(count);
    int passes = Math.max(1, LEAST_ACQUISITIONS / count);
    List<Long> nanos =
        Rounds.measure(
            () -> {
              long start = System.nanoTime();
              for (int i = 0; i < passes; i++) {
                pass.run();
              }
              return System.nanoTime() - start;
            });
    Probe.report(Probe.TIME, Rounds.median(nanos) / passes / count);
  }

  private static Runnable throughMethods(int count) {
    Counter[] counters = Counter.array(count);
    return () -> {
      for (Counter counter : counters) {
        counter.increment();
      }
    };
  }

  private static Runnable throughBlocks(int count) {
    Object[] locks = new Object[count];
    Arrays.setAll(locks, i -> new Object());
    long[] acquisitions = {0};
    return () -> {
      for (Object lock : locks) {
        synchronized (lock) {
          acquisitions[0]++;
        }
      }
    };
  }
}
