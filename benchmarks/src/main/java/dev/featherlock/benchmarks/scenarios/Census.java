package dev.featherlock.benchmarks.scenarios;

import dev.featherlock.benchmarks.nesting.Depths;
import dev.featherlock.benchmarks.nesting.NestingAgent;
import dev.featherlock.benchmarks.probe.Probe;
import dev.featherlock.benchmarks.workloads.Workload;
import dev.featherlock.benchmarks.workloads.Workloads;
import java.util.List;

/**
 * Runs a fixed number of a workload's rounds and reports what its locks did, as counted by
 * Featherlock if it serves metrics, and otherwise by {@link NestingAgent}.
 */
public final class Census {
  /** How many rounds are counted, besides the workload's set-up. */
  public static final int ROUNDS = 20;

  private Census() {}

  /** Takes the workload's name. */
  public static void main(String[] args) throws Exception {
    Workload workload = Workloads.create(args[0]);
    long checksum = 0;
    for (int round = 0; round < ROUNDS; round++) {
      checksum += workload.round();
    }
    Probe.reportCount(Probe.CHECKSUM, checksum);

    Integer port = Integer.getInteger("featherlock.metrics.port");
    if (port == null) {
      Depths.counts().forEach(Probe::reportCount);
      return;
    }
    Scrape scrape = Scrape.ofLoopback(port);
    Probe.reportCount("acquisitions", scrape.sum("featherlock_acquisitions_total"));
    for (String path : List.of("reserved", "atomic", "nested", "contended", "jvm")) {
      Probe.reportCount(path, scrape.sum("featherlock_acquisitions_total", "path", path));
    }
    Probe.reportCount("handovers", scrape.sum("featherlock_handovers_total"));
    Probe.reportCount("revocations", scrape.sum("featherlock_revocations_total"));
  }
}
