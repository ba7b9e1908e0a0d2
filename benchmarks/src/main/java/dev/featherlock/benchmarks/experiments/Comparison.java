package dev.featherlock.benchmarks.experiments;

import dev.featherlock.benchmarks.probe.Probe;
import dev.featherlock.benchmarks.report.BarChart;
import dev.featherlock.benchmarks.report.Figures;
import dev.featherlock.benchmarks.report.MarkdownTable;
import dev.featherlock.benchmarks.report.Section;
import dev.featherlock.benchmarks.report.Series;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** Shows one time for each row and variant: as it is, or relative to the first variant's. */
enum Comparison implements Experiment.View {
  SPEED_UPS("Speed-up over %s (more is better)"),
  COSTS("Time as a multiple of %s (less is better)"),
  NANOSECONDS("Nanoseconds per operation (less is better)");

  private final String title;

  Comparison(String title) {
    this.title = title;
  }

  @Override
  public void show(Sheet sheet, Section section) {
    String baseline = sheet.variants().get(0);
    boolean relative = this != NANOSECONDS;
    List<String> headings =
        sheet.variants().stream()
            .map(
                variant ->
                    !relative
                        ? variant + ", ns"
                        : variant.equals(baseline) ? variant + ", ms" : variant)
            .toList();
    MarkdownTable table = new MarkdownTable(Sheet.line("", headings.stream()));
    for (String row : sheet.rows()) {
      table.row(
          Sheet.line(row, sheet.variants().stream().map(variant -> cell(sheet, row, variant))));
    }
    List<Series> series =
        sheet.variants().stream()
            .skip(relative ? 1 : 0)
            .map(
                variant ->
                    new Series(
                        variant,
                        sheet.rows().stream()
                            .map(row -> scaled(sheet, row, sheet.time(row, variant)))
                            .toList()))
            .toList();
    if (relative && sheet.rows().size() > 1) {
      Stream<String> means = series.stream().map(one -> Figures.ratio(geometricMean(one.values())));
      table.row(Sheet.line("geometric mean", Stream.concat(Stream.of(""), means)));
    }
    section.add(table);
    if (!series.isEmpty()) {
      section.add(
          sheet.chartName(),
          new BarChart(sheet.title(title.formatted(baseline)), sheet.rows(), series));
    }
  }

  /** NaN if any value is: a mean that skipped the worst cells would flatter their column. */
  static double geometricMean(List<Double> values) {
    return Math.exp(values.stream().mapToDouble(Math::log).average().orElse(Double.NaN));
  }

  /** The median, and after it the range of the runs if there were several. */
  private String cell(Sheet sheet, String row, String variant) {
    boolean absolute = this == NANOSECONDS || variant.equals(sheet.variants().get(0));
    Function<Double, Double> scale = time -> absolute ? time : scaled(sheet, row, time);
    double median = scale.apply(sheet.time(row, variant));
    String text = absolute ? Figures.number(median) : Figures.ratio(median);
    List<Double> runs =
        sheet.results().cell(row, variant).values(Probe.TIME).stream().map(scale).sorted().toList();
    if (runs.size() > 1 && Double.isFinite(median)) {
      text +=
          " ("
              + Figures.number(runs.get(0))
              + "–"
              + Figures.number(runs.get(runs.size() - 1))
              + ")";
    }
    return sheet.unlessTroubled(row, variant, text);
  }

  private double scaled(Sheet sheet, String row, double time) {
    double baseline = sheet.time(row, sheet.variants().get(0));
    return switch (this) {
      case SPEED_UPS -> baseline / time;
      case COSTS -> time / baseline;
      case NANOSECONDS -> time;
    };
  }
}
