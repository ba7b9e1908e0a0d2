package dev.featherlock.benchmarks.experiments;

import dev.featherlock.benchmarks.harness.Agents;
import dev.featherlock.benchmarks.harness.Variant;
import dev.featherlock.benchmarks.nesting.NestingAgent;
import dev.featherlock.benchmarks.scenarios.EmptyAgent;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import java.util.stream.Stream;

/** The ways in which experiments start a JVM. */
final class Variants {
  static final Variant JVM = new Variant("JVM", agents -> List.of());
  static final Variant AGENT = new Variant("Featherlock", Agents::featherlockWith);
  static final Variant BIASED =
      new Variant("biased locking", 17, false, agents -> List.of("-XX:+UseBiasedLocking"));
  static final Variant METRICS =
      new Variant("metrics on", agents -> agents.featherlockWith("metrics.port=0"));
  static final Variant NO_CACHE =
      new Variant("no cache", agents -> agents.featherlockWith("cache=off"));
  static final Variant EMPTY_AGENT =
      new Variant("empty agent", agents -> agents.fromClassPath(EmptyAgent.class));
  static final Variant NESTING =
      new Variant("nesting", agents -> agents.fromClassPath(NestingAgent.class));

  static final List<Variant> RIVALS = List.of(JVM, AGENT, BIASED);
  static final List<Variant> ALGORITHMS =
      jvmAnd("adaptive", "reservation", "asymmetric", "to-lock", "thin", "tasuki", "bacon");

  /** Other tables have the default algorithm, so it is run beside these only on request. */
  static final List<Variant> PAPERS =
      ALGORITHMS.stream().map(one -> one.name().equals("adaptive") ? one.optional() : one).toList();

  private Variants() {}

  /** The JVM's monitor as the baseline, and then some algorithms. */
  static List<Variant> jvmAnd(String... algorithms) {
    return Stream.concat(Stream.of(JVM), Stream.of(algorithms).map(Variants::algorithm)).toList();
  }

  /** An algorithm whose metrics the measured JVM can scrape, because it knows the port. */
  static Variant scraped(String algorithm) {
    return new Variant(
        algorithm,
        agents -> agents.featherlockWith("algorithm=" + algorithm, "metrics.port=" + freePort()));
  }

  private static Variant algorithm(String name) {
    return new Variant(name, agents -> agents.featherlockWith("algorithm=" + name));
  }

  private static int freePort() {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
