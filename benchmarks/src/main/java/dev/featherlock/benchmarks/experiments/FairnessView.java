package dev.featherlock.benchmarks.experiments;

import dev.featherlock.benchmarks.report.Figures;
import dev.featherlock.benchmarks.report.MarkdownTable;
import dev.featherlock.benchmarks.report.Section;
import dev.featherlock.benchmarks.scenarios.Fairness;
import java.util.List;

/** Shows the least and the best served thread of {@link Fairness}. */
final class FairnessView implements Experiment.View {
  static final String ROW = "contended";

  @Override
  public void show(Sheet sheet, Section section) {
    MarkdownTable table =
        new MarkdownTable(
            List.of(
                "",
                "least served thread",
                "best served thread",
                "least over best",
                "million acquisitions per second"));
    for (String variant : sheet.variants()) {
      double least = sheet.median(ROW, variant, "least");
      double most = sheet.median(ROW, variant, "most");
      table.row(
          List.of(
              variant,
              sheet.unlessTroubled(ROW, variant, Figures.number(least)),
              Figures.number(most),
              Figures.percent(least / most),
              Figures.number(sheet.median(ROW, variant, "rate") / 1e6)));
    }
    section.add(table);
  }
}
