package dev.featherlock.benchmarks.experiments;

import dev.featherlock.benchmarks.experiments.Experiment.Scope;
import dev.featherlock.benchmarks.harness.Effort;
import dev.featherlock.benchmarks.harness.Row;
import dev.featherlock.benchmarks.harness.Variant;
import dev.featherlock.benchmarks.scenarios.Census;
import dev.featherlock.benchmarks.scenarios.Fairness;
import dev.featherlock.benchmarks.scenarios.FirstResult;
import dev.featherlock.benchmarks.scenarios.Footprint;
import dev.featherlock.benchmarks.scenarios.ManyObjects;
import dev.featherlock.benchmarks.scenarios.ManyThreads;
import dev.featherlock.benchmarks.scenarios.OwnerLocality;
import dev.featherlock.benchmarks.scenarios.TakingTurns;
import dev.featherlock.benchmarks.workloads.Workloads;
import java.util.List;
import java.util.stream.Stream;

/** Every experiment, with the least effort that gives usable figures. */
public final class Experiments {
  private static final List<String> PATHS =
      List.of(
          "method",
          "nested",
          "staticMethod",
          "objectField",
          "privateLock",
          "severalClasses",
          "lockedByOthers",
          "jdkObject",
          "shared",
          "moved");
  private static final List<String> YARDSTICKS = List.of("noLock", "reentrantLock");
  private static final List<Variant> JVM_AND_AGENT = List.of(Variants.JVM, Variants.AGENT);
  private static final int GRACE_SECONDS = 8;

  private Experiments() {}

  /** A sample of wins and hard cases that takes under a minute, and is not published. */
  public static Experiment quick() {
    List<String> sample = List.of("Jython", "XmlBeans", "Uncontended", "ShortLived", "Contended2");
    List<String> others =
        concat(Workloads.LIBRARIES, Workloads.PATTERNS).stream()
            .filter(name -> !sample.contains(name))
            .toList();
    return new Experiment(
        "quick",
        "a first impression",
        Scope.DETAIL,
        new Effort(1, 1, 30),
        Rows.workloads(sample, Variants.RIVALS),
        Rows.workloads(others, Variants.RIVALS),
        Comparison.SPEED_UPS);
  }

  /** The published experiments, the most important first. */
  public static List<Experiment> all() {
    return concat(ofTheAgent(), ofTheAlgorithms());
  }

  private static List<Experiment> ofTheAgent() {
    return List.of(
        new Experiment(
            "libraries",
            "eight third-party libraries",
            Scope.HEADLINE,
            effort(3, 1.5),
            Rows.workloads(Workloads.LIBRARIES, Variants.RIVALS),
            Comparison.SPEED_UPS),
        new Experiment(
            "patterns",
            "ten bare locking patterns",
            Scope.HEADLINE,
            effort(3, 0.4),
            Rows.workloads(Workloads.PATTERNS, Variants.RIVALS),
            Comparison.SPEED_UPS),
        new Experiment(
            "paths",
            "one acquisition by each route, with JMH",
            Scope.DETAIL,
            effort(1, 0.45),
            concat(
                Rows.lockPaths(PATHS, Variants.RIVALS),
                Rows.lockPaths(YARDSTICKS, List.of(Variants.JVM))),
            Comparison.NANOSECONDS),
        new Experiment(
            "contention",
            "two threads on one lock, with JMH",
            Scope.DETAIL,
            effort(3, 0.45),
            concat(
                Rows.lockPaths(List.of("contended"), JVM_AND_AGENT),
                Rows.lockPaths(List.of("reentrantLockContended"), List.of(Variants.JVM))),
            Comparison.NANOSECONDS),
        new Experiment(
            "metrics",
            "the libraries with metrics on and off",
            Scope.DETAIL,
            effort(2, 1.5),
            Rows.workloads(Workloads.LIBRARIES, List.of(Variants.AGENT, Variants.METRICS)),
            Comparison.COSTS),
        new Experiment(
            "startup",
            "from launch to the first result",
            Scope.HEADLINE,
            effort(3, 0),
            Rows.each(
                List.of("Derby", "Clojure"),
                List.of(Variants.JVM, Variants.EMPTY_AGENT, Variants.AGENT),
                List.of(),
                FirstResult.class),
            Comparison.COSTS),
        new Experiment(
            "memory",
            "bytes per object, and fixed",
            Scope.HEADLINE,
            effort(1, 0),
            List.of(
                Row.of(
                    MemoryView.ROW,
                    JVM_AND_AGENT,
                    // Without these two, the heap in use includes buffers and garbage left in
                    // place.
                    concat(Rows.STEADY_HEAP, List.of("-XX:-UseTLAB", "-XX:MarkSweepDeadRatio=0")),
                    Footprint.class)),
            new MemoryView()),
        new Experiment(
            "threads",
            "from 1 to 1,000 threads",
            Scope.DETAIL,
            effort(1, 0.6),
            Rows.each(
                Rows.crossing(List.of("own", "shared"), List.of("1", "10", "100", "1000")),
                JVM_AND_AGENT,
                Rows.SMALL_HEAP,
                ManyThreads.class),
            new ScalingView("threads")),
        new Experiment(
            "objects",
            "from a thousand to ten million locked objects",
            Scope.DETAIL,
            effort(1, 0.6),
            Rows.each(
                Rows.crossing(
                    List.of("method", "block"),
                    List.of("1000", "10000", "100000", "1000000", "10000000")),
                JVM_AND_AGENT,
                List.of("-Xms2g", "-Xmx2g", "-XX:+UseSerialGC"),
                ManyObjects.class),
            new ScalingView("objects")),
        new Experiment(
            "fairness",
            "16 threads' shares of one lock",
            Scope.DETAIL,
            effort(1, 1),
            List.of(Row.of(FairnessView.ROW, Variants.ALGORITHMS, Rows.SMALL_HEAP, Fairness.class)),
            new FairnessView()));
  }

  private static List<Experiment> ofTheAlgorithms() {
    List<String> mainPaths = List.of("method", "method/table", "nested", "shared");
    List<String> otherPaths =
        concat(PATHS, Rows.crossing(PATHS, List.of("fields", "table"))).stream()
            .filter(name -> !mainPaths.contains(name))
            .toList();
    return List.of(
        new Experiment(
            "locality",
            "the TO-lock paper's owner localities",
            Scope.ALGORITHMS,
            effort(1, 0.5),
            Rows.each(
                LocalityView.ROWS,
                Variants.jvmAnd("thin", "to-lock", "adaptive"),
                Rows.SMALL_HEAP,
                OwnerLocality.class),
            new LocalityView()),
        new Experiment(
            "turns",
            "the asymmetric lock paper's two threads taking turns",
            Scope.ALGORITHMS,
            effort(1, 1.5),
            List.of(
                Row.of(
                    TurnsView.ROW,
                    Variants.jvmAnd("tasuki", "reservation", "asymmetric", "adaptive"),
                    Rows.SMALL_HEAP,
                    TakingTurns.class)),
            new TurnsView()),
        new Experiment(
            "census",
            "the libraries' nesting, hit rates and owner locality",
            Scope.ALGORITHMS,
            new Effort(1, 0, 20),
            Rows.each(Workloads.LIBRARIES, CensusView.VARIANTS, Rows.SMALL_HEAP, Census.class),
            new CensusView()),
        new Experiment(
            "algorithm-paths",
            "every algorithm and storage, with JMH",
            Scope.ALGORITHMS,
            effort(1, 0.45),
            Rows.lockPaths(mainPaths, Variants.ALGORITHMS),
            Rows.lockPaths(otherPaths, Variants.ALGORITHMS),
            Comparison.NANOSECONDS),
        new Experiment(
            "algorithm-patterns",
            "every algorithm on every pattern",
            Scope.ALGORITHMS,
            new Effort(1, 0.4, 4),
            Rows.workloads(Workloads.PATTERNS, Variants.ALGORITHMS),
            Comparison.SPEED_UPS),
        new Experiment(
            "algorithm-libraries",
            "every algorithm on every library",
            Scope.ALGORITHMS,
            effort(1, 1.2),
            Rows.workloads(Workloads.LIBRARIES, Variants.ALGORITHMS),
            Comparison.SPEED_UPS));
  }

  private static Effort effort(int runs, double seconds) {
    return new Effort(runs, seconds, GRACE_SECONDS);
  }

  private static <T> List<T> concat(List<T> first, List<T> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
