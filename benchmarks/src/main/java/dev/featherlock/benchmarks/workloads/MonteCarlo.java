package dev.featherlock.benchmarks.workloads;

import dev.featherlock.benchmarks.probe.Crew;
import java.util.concurrent.Future;
import org.apache.commons.math3.random.MersenneTwister;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.random.SynchronizedRandomGenerator;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.apache.commons.math3.stat.descriptive.SynchronizedSummaryStatistics;

/**
 * Random walks on two threads with Commons Math. Its synchronized wrappers stay local, so the JIT
 * can remove their locks without help.
 */
final class MonteCarlo implements Workload {
  private static final int WALKS = 5_000;
  private static final int STEPS = 32;

  private final Crew partner = new Crew(1);

  @Override
  public long round() throws Exception {
    Future<Long> theirs = partner.start(0, () -> totalDistance(1));
    return totalDistance(2) + theirs.get();
  }

  private static long totalDistance(int seed) {
    RandomGenerator generator = new SynchronizedRandomGenerator(new MersenneTwister(seed));
    SummaryStatistics statistics = new SynchronizedSummaryStatistics();
    for (int walk = 0; walk < WALKS; walk++) {
      double offset = 0;
      for (int step = 0; step < STEPS; step++) {
        offset += generator.nextDouble() - 0.5;
      }
      statistics.addValue(Math.abs(offset) + 1);
    }
    return Math.round(statistics.getSum());
  }
}
