package dev.featherlock.benchmarks.scenarios;

import dev.featherlock.benchmarks.probe.Probe;
import dev.featherlock.benchmarks.probe.Rounds;
import dev.featherlock.benchmarks.workloads.Workload;
import dev.featherlock.benchmarks.workloads.Workloads;
import java.util.List;

/** Reports the median round of a warmed-up workload, in milliseconds. */
public final class SteadyState {
  private SteadyState() {}

  /** Takes the workload's name. */
  public static void main(String[] args) throws Exception {
    Workload workload = Workloads.create(args[0]);
    long checksum = workload.round();
    List<Long> nanos = Rounds.measure(() -> time(workload, checksum));
    Probe.reportCount(Probe.CHECKSUM, checksum);
    Probe.report(Probe.TIME, Rounds.median(nanos) / 1e6);
  }

  private static long time(Workload workload, long expected) throws Exception {
    long start = System.nanoTime();
    long checksum = workload.round();
    long nanos = System.nanoTime() - start;
    if (checksum != expected) {
      throw new IllegalStateException("the checksum changed from " + expected + " to " + checksum);
    }
    return nanos;
  }
}
