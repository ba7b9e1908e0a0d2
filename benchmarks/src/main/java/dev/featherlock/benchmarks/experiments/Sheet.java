package dev.featherlock.benchmarks.experiments;

import dev.featherlock.benchmarks.harness.Outcome;
import dev.featherlock.benchmarks.harness.Results;
import dev.featherlock.benchmarks.harness.Row;
import dev.featherlock.benchmarks.harness.Variant;
import dev.featherlock.benchmarks.report.Figures;
import java.util.List;
import java.util.function.DoubleFunction;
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

  List<Double> values(String row, String variant, String figure) {
    return results.cell(row, variant).values(figure);
  }

  /** A figure's median and range, or what went wrong. */
  String summary(String row, String variant, String figure, DoubleFunction<String> format) {
    return unlessTroubled(row, variant, Figures.withRange(values(row, variant, figure), format));
  }

  /** The text for a cell, unless a run of that cell went wrong: then what went wrong. */
  String unlessTroubled(String row, String variant, String text) {
    return results.cell(row, variant).trouble().map(Outcome::label).orElse(text);
  }

  /** A line of a table: a name, and then the other cells. */
  static List<String> line(String first, Stream<String> rest) {
    return Stream.concat(Stream.of(first), rest).toList();
  }
}
