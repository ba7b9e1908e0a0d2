package dev.featherlock.benchmarks.scenarios;

import dev.featherlock.benchmarks.probe.Crew;
import dev.featherlock.benchmarks.probe.Probe;
import dev.featherlock.benchmarks.probe.Rounds;
import dev.featherlock.benchmarks.workloads.Counter;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.Arrays;
import java.util.List;

/** Reports the nanoseconds per acquisition when a fixed number of them is split among threads. */
public final class ManyThreads {
  private static final int OWN_ACQUISITIONS = 10_000_000;
  private static final int SHARED_ACQUISITIONS = 2_000_000;
  private static final int OWN_LOCKS = 8;
  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  private ManyThreads() {}

  /** Takes {@code own} or {@code shared}, and the number of threads. */
  public static void main(String[] args) throws Exception {
    int threads = Integer.parseInt(args[1]);
    List<Double> rounds = args[0].equals("own") ? onOwnLocks(threads) : onSharedLock(threads);
    Probe.report(Probe.TIME, Rounds.median(rounds));
  }

  /** Counts processor time, which leaves out the time that a thread waits for a core. */
  private static List<Double> onOwnLocks(int threads) throws Exception {
    Crew crew = new Crew(threads);
    List<Counter[]> locks = crew.onEach(member -> () -> Counter.array(OWN_LOCKS));
    int each = OWN_ACQUISITIONS / threads;
    return Rounds.measure(
        () -> {
          List<Long> nanos = crew.onEach(member -> () -> lockInTurn(locks.get(member), each));
          return nanos.stream().mapToLong(Long::longValue).sum() / ((double) each * threads);
        });
  }

  /** Counts elapsed time, since waiting is part of what a shared lock costs. */
  private static List<Double> onSharedLock(int threads) throws Exception {
    Crew crew = new Crew(threads);
    // One lock in every slot: the JIT cannot tell, so it does not merge successive acquisitions.
    Counter[] slots = new Counter[OWN_LOCKS];
    Arrays.fill(slots, new Counter());
    int each = SHARED_ACQUISITIONS / threads;
    return Rounds.measure(
        () -> {
          long start = System.nanoTime();
          crew.onEach(member -> () -> lockInTurn(slots, each));
          long nanos = System.nanoTime() - start;
          if (Counter.drain(slots) != (long) each * threads) {
            throw new IllegalStateException("the shared lock lost updates");
          }
          return nanos / ((double) each * threads);
        });
  }

  private static long lockInTurn(Counter[] locks, int acquisitions) {
    long start = THREADS.getCurrentThreadCpuTime();
    for (int i = 0; i < acquisitions; i++) {
      locks[i & (OWN_LOCKS - 1)].increment();
    }
    return THREADS.getCurrentThreadCpuTime() - start;
  }
}
