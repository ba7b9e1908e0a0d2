package dev.featherlock.benchmarks.experiments;

import dev.featherlock.benchmarks.report.Figures;
import dev.featherlock.benchmarks.report.LineChart;
import dev.featherlock.benchmarks.report.MarkdownTable;
import dev.featherlock.benchmarks.report.Section;
import dev.featherlock.benchmarks.report.Series;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Shows rows named {@code kind/amount} as one line for each kind and variant. */
record ScalingView(String unit) implements Experiment.View {
  @Override
  public void show(Sheet sheet, Section section) {
    List<String> amounts =
        parts(sheet, 1).sorted(Comparator.comparingLong(Long::parseLong)).toList();
    List<String> labels =
        amounts.stream().map(amount -> Figures.number(Double.parseDouble(amount))).toList();
    MarkdownTable table =
        new MarkdownTable(Sheet.line("ns per acquisition, by " + unit, labels.stream()));
    List<Series> lines = new ArrayList<>();
    for (String kind : parts(sheet, 0).toList()) {
      List<String> rows = Rows.crossing(List.of(kind), amounts);
      for (String variant : sheet.variants()) {
        String name = kind + ", " + variant;
        table.row(
            Sheet.line(
                name,
                rows.stream()
                    .map(
                        row ->
                            sheet.unlessTroubled(
                                row, variant, Figures.number(sheet.time(row, variant))))));
        lines.add(new Series(name, rows.stream().map(row -> sheet.time(row, variant)).toList()));
      }
    }
    section.add(table);
    section.add(
        sheet.chartName(),
        new LineChart(
            sheet.title("Nanoseconds per acquisition (less is better)"), unit, labels, lines));
  }

  private static Stream<String> parts(Sheet sheet, int index) {
    return sheet.rows().stream().map(row -> row.split("/", 2)[index]).distinct();
  }
}
