package dev.featherlock.benchmarks.workloads;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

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
          "ManyClasses",
          "ManyPlainObjects",
          "HandOff",
          "Shared",
          "Contended2",
          "Contended16",
          "PingPong");

  /** Two-thread workloads along a range of one amount, each named {@code kind/amount}. */
  public static final List<String> SWEEPS =
      Stream.of(
              sweep("Locality", 50, 60, 70, 76, 80, 86, 90, 95, 99, 100),
              sweep("SharedMethods", 8, 64, 1_000, 100_000),
              sweep("SharedPlain", 8, 64, 1_000, 100_000),
              sweep("RingBoth", 4, 4_096),
              sweep("RingConsumer", 4, 4_096))
          .flatMap(List::stream)
          .toList();

  /** Routes to a lock, which no published table has. Some are other names of patterns. */
  public static final List<String> PATHS =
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

  private Workloads() {}

  /** Sets up a workload for its first round. */
  public static Workload create(String name) throws Exception {
    String[] parts = name.split("/", 2);
    return parts.length == 1 ? named(name) : swept(parts[0], Integer.parseInt(parts[1]));
  }

  private static Workload named(String name) throws Exception {
    return switch (name) {
      case "Jython" -> new Jython();
      case "XmlBeans" -> new XmlBeans();
      case "MonteCarlo" -> new MonteCarlo();
      case "Logging" -> new Logging();
      case "Clojure" -> new Clojure();
      case "Derby" -> new Sql("jdbc:derby:memory:bench;create=true");
      case "H2" -> new Sql("jdbc:h2:mem:bench");
      case "Pool" -> new Pool();
      case "Uncontended", "method" -> new SingleThreadPatterns.Uncontended();
      case "Nested", "nested" -> new SingleThreadPatterns.Nested();
      case "ShortLived" -> new SingleThreadPatterns.ShortLived();
      case "ShortLivedBare" -> new SingleThreadPatterns.ShortLivedBare();
      case "Elided" -> new SingleThreadPatterns.Elided();
      case "JdkObjects", "jdkObject" -> new SingleThreadPatterns.JdkObjects();
      case "ManyClasses", "severalClasses" -> new SingleThreadPatterns.ManyClasses();
      case "ManyPlainObjects" -> new SingleThreadPatterns.ManyPlainObjects();
      case "Shared", "shared" -> new RandomSharing.Blocks(128);
      case "HandOff" -> new SharingPatterns.HandOff();
      case "Contended2" -> new SharingPatterns.Contended(2);
      case "Contended16" -> new SharingPatterns.Contended(16);
      case "PingPong" -> new SharingPatterns.PingPong();
      case "staticMethod" -> LockPath.staticMethod();
      case "objectField" -> LockPath.blockOn(new Counter());
      case "privateLock" -> LockPath.blockOn(new Object());
      case "lockedByOthers" -> LockPath.lockedByOthers();
      case "moved" -> LockPath.moved();
      default -> throw unknown(name);
    };
  }

  private static Workload swept(String kind, int amount) {
    return switch (kind) {
      case "Locality" -> new RandomSharing.Locality(amount);
      case "SharedMethods" -> new RandomSharing.Methods(amount);
      case "SharedPlain" -> new RandomSharing.PlainObjects(amount);
      case "RingBoth" -> new Ring(amount, /* producerLocks= */ true);
      case "RingConsumer" -> new Ring(amount, /* producerLocks= */ false);
      default -> throw unknown(kind);
    };
  }

  private static List<String> sweep(String kind, int... amounts) {
    return IntStream.of(amounts).mapToObj(amount -> kind + "/" + amount).toList();
  }

  private static IllegalArgumentException unknown(String name) {
    return new IllegalArgumentException(
        "unknown workload %s; choose from %s"
            .formatted(name, List.of(LIBRARIES, PATTERNS, SWEEPS, PATHS)));
  }
}
