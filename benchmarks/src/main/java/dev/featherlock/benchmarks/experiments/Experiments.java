package dev.featherlock.benchmarks.experiments;

import dev.featherlock.benchmarks.experiments.Experiment.Scope;
import dev.featherlock.benchmarks.harness.Effort;
import dev.featherlock.benchmarks.harness.Row;
import dev.featherlock.benchmarks.harness.Timing;
import dev.featherlock.benchmarks.harness.Variant;
import dev.featherlock.benchmarks.scenarios.Census;
import dev.featherlock.benchmarks.scenarios.Fairness;
import dev.featherlock.benchmarks.scenarios.FirstResult;
import dev.featherlock.benchmarks.scenarios.Footprint;
import dev.featherlock.benchmarks.workloads.Workloads;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Every experiment, with the least effort that gives usable figures. */
public final class Experiments {
  /** Other names by which an experiment can be asked for. */
  public static final Map<String, String> ALIASES =
      Map.of(
          "paths",
          "patterns",
          "contention",
          "patterns",
          "threads",
          "patterns",
          "objects",
          "sweeps",
          "locality",
          "sweeps",
          "turns",
          "algorithms",
          "algorithm-paths",
          "algorithms",
          "algorithm-patterns",
          "algorithms",
          "algorithm-libraries",
          "algorithms");

  private static final List<Variant> JVM_AND_AGENT = List.of(Variants.JVM, Variants.AGENT);
  private static final Effort ONCE = new Effort(1, 30);
  private static final Effort THRICE = new Effort(3, 30);

  private Experiments() {}

  /** A sample of wins and hard cases that takes under a minute, and is not published. */
  public static Experiment quick() {
    List<String> sample = List.of("Jython", "XmlBeans", "Uncontended", "ShortLived", "Contended2");
    return new Experiment(
        "quick",
        "a first impression",
        Scope.DETAIL,
        ONCE,
        Rows.workloads(sample, Variants.RIVALS),
        Rows.workloadsOtherThan(sample, Variants.RIVALS),
        Comparison.SPEED_UPS);
  }

  /** The published experiments, the most important first. */
  public static List<Experiment> all() {
    return List.of(
        libraries(),
        patterns(),
        sweeps(),
        algorithms(),
        metrics(),
        startUp(),
        memory(),
        fairness(),
        census());
  }

  private static Experiment libraries() {
    return new Experiment(
        "libraries",
        "eight third-party libraries",
        Scope.HEADLINE,
        THRICE,
        Rows.workloads(
            Workloads.LIBRARIES, List.of(Variants.JVM, Variants.AGENT, Variants.BIASED.optional())),
        Comparison.SUMMARY);
  }

  private static Experiment patterns() {
    List<Row> paths = Rows.workloads(Workloads.PATHS, Variants.RIVALS);
    return new Experiment(
        "patterns",
        "bare locking patterns",
        Scope.HEADLINE,
        THRICE,
        Rows.workloads(Workloads.PATTERNS, Variants.RIVALS),
        paths,
        Comparison.SPEED_UPS);
  }

  private static Experiment sweeps() {
    return new Experiment(
        "sweeps",
        "two threads, by owner locality, objects and ring size",
        Scope.HEADLINE,
        THRICE,
        Rows.workloads(Workloads.SWEEPS, JVM_AND_AGENT),
        Comparison.SPEED_UPS);
  }

  private static Experiment algorithms() {
    List<String> sample =
        List.of(
            "Uncontended",
            "Nested",
            "ShortLived",
            "ShortLivedBare",
            "JdkObjects",
            "Contended2",
            "Contended16",
            "PingPong",
            "XmlBeans",
            "Pool");
    return new Experiment(
        "algorithms",
        "the papers' algorithms on patterns and libraries",
        Scope.ALGORITHMS,
        THRICE,
        Rows.workloads(sample, Variants.PAPERS),
        Rows.workloadsOtherThan(sample, Variants.PAPERS),
        Comparison.SPEED_UPS);
  }

  private static Experiment metrics() {
    List<String> sample = List.of("XmlBeans", "Clojure", "Pool");
    List<Variant> variants = List.of(Variants.AGENT, Variants.METRICS);
    return new Experiment(
        "metrics",
        "the agent with metrics off and on",
        Scope.DETAIL,
        THRICE,
        Rows.workloads(sample, variants),
        Rows.workloadsOtherThan(sample, variants),
        Comparison.SPEED_UPS);
  }

  private static Experiment startUp() {
    List<Variant> variants =
        List.of(Variants.JVM, Variants.AGENT, Variants.NO_CACHE, Variants.EMPTY_AGENT);
    return new Experiment(
        "startup",
        "from launch to the first result",
        Scope.DETAIL,
        THRICE,
        Rows.alone(
            List.of("Uncontended", "Derby", "Clojure", "Jython"),
            variants,
            List.of(),
            FirstResult.class),
        Comparison.COSTS);
  }

  private static Experiment memory() {
    List<String> flags = new ArrayList<>(Rows.steadyHeap(512));
    // Without these two, the heap in use includes buffers and garbage left in place.
    flags.addAll(List.of("-XX:-UseTLAB", "-XX:MarkSweepDeadRatio=0"));
    return new Experiment(
        "memory",
        "bytes per object, and fixed",
        Scope.DETAIL,
        THRICE,
        Rows.alone(List.of(MemoryView.ROW), JVM_AND_AGENT, flags, Footprint.class),
        new MemoryView());
  }

  private static Experiment fairness() {
    Row row =
        Row.of(
            FairnessView.ROW,
            Variants.ALGORITHMS,
            new Timing(false, 0.6, 0.5),
            Rows.SMALL_HEAP,
            Fairness.class);
    return new Experiment(
        "fairness",
        "16 threads' shares of one lock",
        Scope.DETAIL,
        THRICE,
        List.of(row),
        new FairnessView());
  }

  private static Experiment census() {
    return new Experiment(
        "census",
        "the libraries' nesting, hit rates and owner locality",
        Scope.ALGORITHMS,
        ONCE,
        Rows.alone(Workloads.LIBRARIES, CensusView.VARIANTS, Rows.SMALL_HEAP, Census.class),
        new CensusView());
  }
}
