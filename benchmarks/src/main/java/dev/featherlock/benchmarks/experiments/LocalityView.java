package dev.featherlock.benchmarks.experiments;

import dev.featherlock.benchmarks.report.BarChart;
import dev.featherlock.benchmarks.report.Figures;
import dev.featherlock.benchmarks.report.MarkdownTable;
import dev.featherlock.benchmarks.report.Section;
import dev.featherlock.benchmarks.report.Series;
import dev.featherlock.benchmarks.scenarios.OwnerLocality;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Shows {@link OwnerLocality} as speed-ups over compare-and-swap, beside the TO-lock paper's. */
final class LocalityView implements Experiment.View {
  static final List<String> ROWS =
      Rows.crossing(List.of("sequence", "nextInt"), List.of("100", "86.4", "76"));

  /** From section 4.2 of the paper, in the order of {@link #ROWS}. */
  private static final List<Double> PUBLISHED = List.of(2.49, 2.07, 1.83, 2.61, 2.14, 1.88);

  private static final String BASE = "thin";
  private static final String TO_LOCK = "to-lock";

  @Override
  public void show(Sheet sheet, Section section) {
    List<String> rows = sheet.rows();
    List<Series> series =
        List.of(
            new Series(
                "paper", rows.stream().map(row -> PUBLISHED.get(ROWS.indexOf(row))).toList()),
            new Series("to-lock, mixed", rows.stream().map(row -> estimate(sheet, row)).toList()),
            measured(sheet, TO_LOCK),
            measured(sheet, "adaptive"),
            measured(sheet, Variants.JVM.name()));
    List<String> labels = rows.stream().map(row -> row.replace("/", ", ") + "%").toList();

    MarkdownTable table =
        new MarkdownTable(
            Sheet.line(
                "", Stream.concat(Stream.of(BASE + ", ns"), series.stream().map(Series::name))));
    for (int i = 0; i < rows.size(); i++) {
      String row = rows.get(i);
      List<String> cells =
          new ArrayList<>(
              List.of(
                  labels.get(i),
                  sheet.unlessTroubled(row, BASE, Figures.number(sheet.time(row, BASE)))));
      for (Series one : series) {
        cells.add(sheet.unlessTroubled(row, one.name(), Figures.ratio(one.values().get(i))));
      }
      table.row(cells);
    }
    section.add(table);
    section.add(
        sheet.chartName(),
        new BarChart(
            sheet.title("Speed-up over compare-and-swap, by owner locality"), labels, series));
  }

  /** The paper's estimate: a share of acquisitions gets the full gain, and the rest gets none. */
  static double mixed(double fullSpeedUp, double locality) {
    return 1 / (locality / fullSpeedUp + 1 - locality);
  }

  private static double estimate(Sheet sheet, String row) {
    String[] parts = row.split("/", 2);
    return mixed(speedUp(sheet, parts[0] + "/100", TO_LOCK), Double.parseDouble(parts[1]) / 100);
  }

  private static Series measured(Sheet sheet, String variant) {
    return new Series(
        variant, sheet.rows().stream().map(row -> speedUp(sheet, row, variant)).toList());
  }

  private static double speedUp(Sheet sheet, String row, String variant) {
    return sheet.time(row, BASE) / sheet.time(row, variant);
  }
}
