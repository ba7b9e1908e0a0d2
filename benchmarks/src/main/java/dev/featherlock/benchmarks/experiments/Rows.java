package dev.featherlock.benchmarks.experiments;

import dev.featherlock.benchmarks.harness.Row;
import dev.featherlock.benchmarks.harness.Timing;
import dev.featherlock.benchmarks.harness.Variant;
import dev.featherlock.benchmarks.scenarios.SteadyState;
import dev.featherlock.benchmarks.workloads.Workloads;
import java.util.ArrayList;
import java.util.List;

/** The programs that experiments run, each with the JVM flags and the time that suit it. */
final class Rows {
  /** For programs that allocate little or are not timed, and so can start sooner. */
  static final List<String> SMALL_HEAP = List.of("-Xmx512m", "-XX:+UseSerialGC");

  private static final Timing LIBRARY = new Timing(true, 2.5, 0.9);
  private static final Timing PATTERN = new Timing(true, 0.8, 0.25);

  private Rows() {}

  /** A heap that is touched in advance causes no page faults while the clock runs. */
  static List<String> steadyHeap(int megabytes) {
    return List.of(
        "-Xms" + megabytes + "m",
        "-Xmx" + megabytes + "m",
        "-XX:+AlwaysPreTouch",
        "-XX:+UseSerialGC");
  }

  /** Workloads that are timed in turns. */
  static List<Row> workloads(List<String> names, List<Variant> variants) {
    return names.stream().map(name -> workload(name, name, variants, List.of())).toList();
  }

  /** All other workloads, and each lock path with a chosen storage, as {@code path/storage}. */
  static List<Row> workloadsOtherThan(List<String> names, List<Variant> variants) {
    List<Row> rows = new ArrayList<>();
    for (List<String> group :
        List.of(Workloads.LIBRARIES, Workloads.PATTERNS, Workloads.SWEEPS, Workloads.PATHS)) {
      rows.addAll(
          workloads(group.stream().filter(name -> !names.contains(name)).toList(), variants));
    }
    for (String path : Workloads.PATHS) {
      for (String storage : List.of("fields", "table")) {
        rows.add(
            workload(
                path + "/" + storage, path, variants, List.of("-Dfeatherlock.storage=" + storage)));
      }
    }
    return rows;
  }

  /** Programs that do a fixed job alone, each with the name of its row as the argument. */
  static List<Row> alone(
      List<String> names, List<Variant> variants, List<String> flags, Class<?> main) {
    return names.stream()
        .map(name -> Row.of(name, variants, new Timing(false, 0, 2), flags, main, name))
        .toList();
  }

  private static Row workload(
      String row, String workload, List<Variant> variants, List<String> moreFlags) {
    boolean library = Workloads.LIBRARIES.contains(workload);
    List<String> flags = new ArrayList<>(steadyHeap(library ? 512 : 128));
    flags.addAll(moreFlags);
    return Row.of(row, variants, library ? LIBRARY : PATTERN, flags, SteadyState.class, workload);
  }
}
