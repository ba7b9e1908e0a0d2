package dev.featherlock.benchmarks.experiments;

import dev.featherlock.benchmarks.harness.Run;
import dev.featherlock.benchmarks.probe.Probe;
import dev.featherlock.benchmarks.report.BarChart;
import dev.featherlock.benchmarks.report.Figures;
import dev.featherlock.benchmarks.report.MarkdownTable;
import dev.featherlock.benchmarks.report.Section;
import dev.featherlock.benchmarks.report.Series;
import java.util.List;
import java.util.stream.Stream;

/** Shows the baseline's time for each row, and the other variants relative to it. */
enum Comparison implements Experiment.View {
  SPEED_UPS,
  /** Speed-ups with their geometric mean and a chart. */
  SUMMARY,
  /** Times as multiples of the baseline's. */
  COSTS;

  @Override
  public void show(Sheet sheet, Section section) {
    String baseline = sheet.variants().get(0);
    List<String> others = sheet.variants().stream().skip(1).toList();
    MarkdownTable table = new MarkdownTable(line("", baseline + ", ms", others.stream()));
    for (String row : sheet.rows()) {
      table.row(
          line(
              row,
              sheet.summary(row, baseline, Probe.TIME, Figures::number),
              others.stream().map(variant -> ratio(sheet, row, variant))));
    }
    if (this != SUMMARY || others.isEmpty()) {
      section.add(table);
      return;
    }
    List<Series> series = others.stream().map(variant -> speedUps(sheet, variant)).toList();
    table.row(
        line(
            "geometric mean",
            "",
            series.stream().map(one -> Figures.ratio(geometricMean(one.values())))));
    section.add(table);
    section.add(
        sheet.experiment() + "-jdk" + sheet.jdk(),
        new BarChart("Speed-up over the plain JVM, JDK " + sheet.jdk(), sheet.rows(), series));
  }

  private String ratio(Sheet sheet, String row, String variant) {
    List<Double> ratios =
        sheet.values(row, variant, Run.SPEED_UP).stream()
            .map(speedUp -> this == COSTS ? 1 / speedUp : speedUp)
            .toList();
    return sheet.unlessTroubled(row, variant, Figures.withRange(ratios, Figures::ratio));
  }

  private static Series speedUps(Sheet sheet, String variant) {
    return new Series(
        variant,
        sheet.rows().stream().map(row -> sheet.median(row, variant, Run.SPEED_UP)).toList());
  }

  /** NaN if any value is: a mean that skipped the worst cells would flatter their column. */
  private static double geometricMean(List<Double> values) {
    return Math.exp(values.stream().mapToDouble(Math::log).average().orElse(Double.NaN));
  }

  private static List<String> line(String name, String baseline, Stream<String> others) {
    return Sheet.line(name, Stream.concat(Stream.of(baseline), others));
  }
}
