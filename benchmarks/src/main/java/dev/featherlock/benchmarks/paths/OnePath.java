package dev.featherlock.benchmarks.paths;

import dev.featherlock.benchmarks.probe.Probe;
import java.util.regex.Pattern;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;

/**
 * Reports the nanoseconds of one of the {@link LockPaths}. JMH does not fork again: this JVM is
 * already a fresh one, started with JMH's compiler hints.
 */
public final class OnePath {
  private static final int ITERATIONS = 3;

  private OnePath() {}

  /** Takes the name of the benchmark method. */
  public static void main(String[] args) throws RunnerException {
    Options options =
        new OptionsBuilder()
            .include(Pattern.quote(LockPaths.class.getName() + "." + args[0]) + "$")
            .forks(0)
            .warmupIterations(ITERATIONS)
            .warmupTime(TimeValue.nanoseconds(Probe.warmUp().toNanos() / ITERATIONS))
            .measurementIterations(ITERATIONS)
            .measurementTime(TimeValue.nanoseconds(Probe.measurement().toNanos() / ITERATIONS))
            .shouldFailOnError(true)
            .build();
    Probe.report(
        Probe.TIME,
        new Runner(options).runSingle().getPrimaryResult().getStatistics().getPercentile(50));
  }
}
