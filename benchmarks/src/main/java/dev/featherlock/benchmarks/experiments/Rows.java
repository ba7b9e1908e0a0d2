package dev.featherlock.benchmarks.experiments;

import dev.featherlock.benchmarks.harness.Row;
import dev.featherlock.benchmarks.harness.Variant;
import dev.featherlock.benchmarks.paths.OnePath;
import dev.featherlock.benchmarks.scenarios.SteadyState;
import java.util.ArrayList;
import java.util.List;
import org.openjdk.jmh.runner.CompilerHints;

/** The programs that experiments run, each with the JVM flags that suit it. */
final class Rows {
  /** A heap that is touched in advance causes no page faults while the clock runs. */
  static final List<String> STEADY_HEAP =
      List.of("-Xms512m", "-Xmx512m", "-XX:+AlwaysPreTouch", "-XX:+UseSerialGC");

  /** For programs that allocate little or are not timed, and so can start sooner. */
  static final List<String> SMALL_HEAP = List.of("-Xmx512m", "-XX:+UseSerialGC");

  private Rows() {}

  static List<Row> workloads(List<String> names, List<Variant> variants) {
    return each(names, variants, STEADY_HEAP, SteadyState.class);
  }

  /** One row for each name. The parts of a name, between slashes, are the program's arguments. */
  static List<Row> each(
      List<String> names, List<Variant> variants, List<String> flags, Class<?> main) {
    return names.stream()
        .map(name -> Row.of(name, variants, flags, main, name.split("/")))
        .toList();
  }

  /** Every name of the form {@code kind/amount}. */
  static List<String> crossing(List<String> kinds, List<String> amounts) {
    return kinds.stream()
        .flatMap(kind -> amounts.stream().map(amount -> kind + "/" + amount))
        .toList();
  }

  /** JMH benchmarks, each named by its method, or as {@code method/storage}. */
  static List<Row> lockPaths(List<String> names, List<Variant> variants) {
    List<String> hinted = new ArrayList<>(SMALL_HEAP);
    CompilerHints.addCompilerHints(hinted);
    List<Row> rows = new ArrayList<>();
    for (String name : names) {
      String[] parts = name.split("/", 2);
      List<String> flags = new ArrayList<>(hinted);
      if (parts.length > 1) {
        flags.add("-Dfeatherlock.storage=" + parts[1]);
      }
      rows.add(Row.of(name, variants, flags, OnePath.class, parts[0]));
    }
    return rows;
  }
}
