package dev.featherlock.benchmarks.experiments;

import dev.featherlock.benchmarks.report.BarChart;
import dev.featherlock.benchmarks.report.Figures;
import dev.featherlock.benchmarks.report.LineChart;
import dev.featherlock.benchmarks.report.MarkdownTable;
import dev.featherlock.benchmarks.report.Section;
import dev.featherlock.benchmarks.report.Series;
import dev.featherlock.benchmarks.scenarios.TakingTurns;
import java.util.List;
import java.util.stream.IntStream;

/** Shows each pass of {@link TakingTurns}. */
final class TurnsView implements Experiment.View {
  static final String ROW = "turns";

  /** The second thread's first pass, in which reservations are cancelled. */
  private static final String TAKE_OVER = TakingTurns.figureOf(TakingTurns.ORDER.indexOf('S'));

  @Override
  public void show(Sheet sheet, Section section) {
    List<String> passes =
        IntStream.range(0, TakingTurns.ORDER.length()).mapToObj(TakingTurns::figureOf).toList();
    MarkdownTable table =
        new MarkdownTable(Sheet.line("ns per acquisition, by pass", passes.stream()));
    for (String variant : sheet.variants()) {
      table.row(
          Sheet.line(
              variant,
              passes.stream()
                  .map(
                      pass ->
                          sheet.unlessTroubled(
                              ROW, variant, Figures.number(sheet.median(ROW, variant, pass))))));
    }
    section.add(table);

    // A cancellation can cost a thousand times more than the rest, and would flatten their lines.
    List<Series> lines =
        sheet.variants().stream()
            .map(
                variant ->
                    new Series(
                        variant,
                        passes.stream()
                            .map(
                                pass ->
                                    pass.equals(TAKE_OVER)
                                        ? Double.NaN
                                        : sheet.median(ROW, variant, pass))
                            .toList()))
            .toList();
    section.add(
        sheet.chartName(),
        new LineChart(
            sheet.title("Nanoseconds per acquisition, without pass " + TAKE_OVER),
            "pass and thread",
            passes,
            lines));
    Series takeOver =
        new Series(
            "pass " + TAKE_OVER,
            sheet.variants().stream()
                .map(variant -> sheet.median(ROW, variant, TAKE_OVER))
                .toList());
    section.add(
        sheet.chartName("take-over"),
        new BarChart(
            sheet.title("Nanoseconds per acquisition when the second thread arrives"),
            sheet.variants(),
            List.of(takeOver)));
  }
}
