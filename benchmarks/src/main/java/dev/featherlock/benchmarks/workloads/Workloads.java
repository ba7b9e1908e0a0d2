package dev.featherlock.benchmarks.workloads;

import java.util.List;

/** The workloads by name. Only the classes of the one that is asked for get loaded. */
public final class Workloads {
  /** The workloads that run a third-party library. */
  public static final List<String> LIBRARIES =
      List.of("Jython", "XmlBeans", "MonteCarlo", "Logging", "Clojure", "Derby", "H2", "Pool");

  /** The bare locking patterns: the best cases for reservation, and those that punish it. */
  public static final List<String> PATTERNS =
      List.of(
          "Uncontended",
          "Nested",
          "ShortLived",
          "ShortLivedBare",
          "Elided",
          "JdkObjects",
          "HandOff",
          "Contended2",
          "Contended16",
          "PingPong");

  private Workloads() {}

  /** Sets up a workload for its first round. */
  public static Workload create(String name) throws Exception {
    return switch (name) {
      case "Jython" -> new Jython();
      case "XmlBeans" -> new XmlBeans();
      case "MonteCarlo" -> new MonteCarlo();
      case "Logging" -> new Logging();
      case "Clojure" -> new Clojure();
      case "Derby" -> new Sql("jdbc:derby:memory:bench;create=true");
      case "H2" -> new Sql("jdbc:h2:mem:bench");
      case "Pool" -> new Pool();
      case "Uncontended" -> new SingleThreadPatterns.Uncontended();
      case "Nested" -> new SingleThreadPatterns.Nested();
      case "ShortLived" -> new SingleThreadPatterns.ShortLived();
      case "ShortLivedBare" -> new SingleThreadPatterns.ShortLivedBare();
      case "Elided" -> new SingleThreadPatterns.Elided();
      case "JdkObjects" -> new SingleThreadPatterns.JdkObjects();
      case "HandOff" -> new SharingPatterns.HandOff();
      case "Contended2" -> new SharingPatterns.Contended(2);
      case "Contended16" -> new SharingPatterns.Contended(16);
      case "PingPong" -> new SharingPatterns.PingPong();
      default ->
          throw new IllegalArgumentException(
              "unknown workload " + name + "; choose from " + LIBRARIES + " and " + PATTERNS);
    };
  }
}
