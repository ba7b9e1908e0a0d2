package dev.featherlock.benchmarks.experiments;

import dev.featherlock.benchmarks.harness.Outcome;
import dev.featherlock.benchmarks.harness.Results;
import dev.featherlock.benchmarks.harness.Row;
import dev.featherlock.benchmarks.harness.Variant;
import dev.featherlock.benchmarks.probe.Probe;
import java.util.List;
import java.util.stream.Stream;

/** The results of one experiment on one JDK, in the experiment's order of rows and variants. */
record Sheet(String experiment, int jdk, List<Row> plan, Results results) {
  /** The rows that were measured. */
  List<String> rows() {
    return plan.stream().map(Row::name).filter(results::hasRow).toList();
  }

  /** The variants that were measured; the first is the baseline. */
  List<String> variants() {
    return plan.stream()
        .flatMap(row -> row.variants().stream())
        .map(Variant::name)
        .distinct()
        .filter(results::hasVariant)
        .toList();
  }

  double median(String row, String variant, String figure) {
    return results.cell(row, variant).median(figure);
  }

  double time(String row, String variant) {
    return median(row, variant, Probe.TIME);
  }

  /** The text for a cell, unless a run of that cell went wrong: then what went wrong. */
  String unlessTroubled(String row, String variant, String text) {
    return results.cell(row, variant).trouble().map(Outcome::label).orElse(text);
  }

  /** A file name for a chart that no other experiment or JDK uses. */
  String chartName(String... qualifiers) {
    return String.join("-", line(experiment, Stream.of(qualifiers))) + "-jdk" + jdk;
  }

  /** A chart's title, with the JDK. */
  String title(String text) {
    return text + ", JDK " + jdk;
  }

  /** A line of a table: a name, and then the other cells. */
  static List<String> line(String first, Stream<String> rest) {
    return Stream.concat(Stream.of(first), rest).toList();
  }
}
