package dev.featherlock.benchmarks.cli;

import dev.featherlock.benchmarks.experiments.Experiment;
import dev.featherlock.benchmarks.harness.Effort;
import dev.featherlock.benchmarks.harness.Jdk;
import dev.featherlock.benchmarks.harness.Row;
import dev.featherlock.benchmarks.harness.Variant;
import dev.featherlock.benchmarks.workloads.Workloads;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that narrow an experiment or change its effort. */
final class Selection {
  @Option(
      names = "--only",
      split = ",",
      paramLabel = "ROW",
      description =
          "Run only these rows, such as Jython,Derby; Locality stands for all of that sweep.")
  List<String> rows = new ArrayList<>();

  @Option(
      names = "--variants",
      split = ",",
      paramLabel = "NAME",
      description = "Run only the baseline and these columns, such as thin,bacon.")
  List<String> variants = new ArrayList<>();

  @Option(
      names = "--jdk",
      split = ",",
      paramLabel = "JDK",
      description = "The folder of a JDK, or an installed major version.")
  List<String> jdks = new ArrayList<>();

  @Option(names = "--runs", paramLabel = "N", description = "Fresh JVMs for each figure.")
  @Nullable Integer runs;

  @Option(
      names = "--seconds",
      paramLabel = "S",
      description =
          "Warm each JVM up for this long; it is then measured for about a quarter of that.")
  @Nullable Double seconds;

  @Option(
      names = "--timeout",
      paramLabel = "S",
      description = "Stop a JVM whose answer is this late.")
  @Nullable Double timeout;

  /** One row on one JDK. */
  record Job(Jdk jdk, Row row, Effort effort) {
    int launches() {
      return effort.runs() * row.variants().size();
    }

    double estimatedSeconds() {
      return launches() * row.timing().estimatedSeconds();
    }
  }

  /** Rejects a row or variant that none of the experiments has. */
  void check(List<Experiment> experiments) {
    List<Row> known =
        experiments.stream().flatMap(experiment -> experiment.allRows().stream()).toList();
    requireKnown("row", rows, known.stream().flatMap(Selection::namesOf));
    requireKnown(
        "variant",
        variants,
        known.stream().flatMap(row -> row.variants().stream()).map(Variant::name));
  }

  List<Job> jobs(Experiment experiment, List<Jdk> installed) {
    Effort usual = experiment.effort();
    Effort effort =
        new Effort(
            Objects.requireNonNullElse(runs, usual.runs()),
            Objects.requireNonNullElse(timeout, usual.graceSeconds()));
    List<Jdk> chosenJdks =
        jdks.isEmpty()
            ? experiment.scope().chooseFrom(installed)
            : jdks.stream().map(name -> Jdk.named(name, installed)).toList();
    List<Row> chosenRows =
        rows.isEmpty()
            ? experiment.rows()
            : experiment.allRows().stream()
                .filter(row -> namesOf(row).anyMatch(rows::contains))
                .toList();
    return chosenJdks.stream()
        .flatMap(
            jdk ->
                chosenRows.stream()
                    .map(row -> seconds == null ? row : row.lasting(seconds))
                    .map(row -> new Job(jdk, row.on(jdk).keeping(this::isWanted), effort)))
        .toList();
  }

  static void requireKnown(String kind, List<String> names, Stream<String> choices) {
    List<String> known = choices.distinct().toList();
    for (String name : names) {
      if (!known.contains(name)) {
        throw new IllegalArgumentException(
            "unknown " + kind + " '" + name + "'; choose from " + String.join(", ", known));
      }
    }
  }

  private boolean isWanted(Variant variant) {
    return variants.isEmpty() ? !variant.onRequest() : variants.contains(variant.name());
  }

  /** A row's name, and that of its sweep if it is in one. */
  private static Stream<String> namesOf(Row row) {
    return Workloads.SWEEPS.contains(row.name())
        ? Stream.of(row.name().split("/", 2)[0], row.name())
        : Stream.of(row.name());
  }
}
