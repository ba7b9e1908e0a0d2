package dev.featherlock.benchmarks.scenarios;

import dev.featherlock.benchmarks.probe.Median;
import dev.featherlock.benchmarks.probe.Probe;
import dev.featherlock.benchmarks.workloads.Workload;
import dev.featherlock.benchmarks.workloads.Workloads;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * Runs a workload whenever it is given a turn.
 *
 * <p>It first does one round and reports its checksum. Each line of standard input is then a turn
 * of that many milliseconds, answered with the time of the turn's median round. It exits when the
 * input ends.
 */
public final class SteadyState {
  private SteadyState() {}

  /** Takes the workload's name. */
  public static void main(String[] args) throws Exception {
    Workload workload = Workloads.create(args[0]);
    long checksum = workload.round();
    Probe.reportCount(Probe.CHECKSUM, checksum);
    BufferedReader turns =
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line = turns.readLine(); line != null; line = turns.readLine()) {
      long nanos = TimeUnit.MILLISECONDS.toNanos(Long.parseLong(line.strip()));
      Probe.report(Probe.TIME, Median.of(turn(workload, checksum, nanos)) / 1e6);
    }
    // A library's own threads would keep the JVM alive.
    System.exit(0);
  }

  /** The nanoseconds of each round; there is at least one. */
  static List<Long> turn(Workload workload, long expected, long nanos) throws Exception {
    List<Long> rounds = new ArrayList<>();
    long deadline = System.nanoTime() + nanos;
    do {
      long start = System.nanoTime();
      long checksum = workload.round();
      rounds.add(System.nanoTime() - start);
      if (checksum != expected) {
        throw new IllegalStateException(
            "the checksum changed from " + expected + " to " + checksum);
      }
    } while (System.nanoTime() - deadline < 0);
    return rounds;
  }
}
