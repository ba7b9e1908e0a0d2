package dev.featherlock.benchmarks.scenarios;

import dev.featherlock.benchmarks.probe.Probe;
import dev.featherlock.benchmarks.workloads.Workloads;

/** Reports the milliseconds from the launch of the JVM to the end of a workload's first round. */
public final class FirstResult {
  private FirstResult() {}

  /** Takes the workload's name. */
  public static void main(String[] args) throws Exception {
    long checksum = Workloads.create(args[0]).round();
    long now = System.currentTimeMillis();
    long launched = Long.parseLong(System.getProperty(Probe.LAUNCHED, ""));
    Probe.reportCount(Probe.TIME, now - launched);
    Probe.reportCount(Probe.CHECKSUM, checksum);
  }
}
