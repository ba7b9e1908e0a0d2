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
                "", "acquisitions of the least served thread", "as a share of the best served"));
    for (String variant : sheet.variants()) {
      table.row(
          List.of(
              variant,
              sheet.summary(ROW, variant, "least", Figures::number),
              sheet.summary(ROW, variant, "evenness", Figures::percent)));
    }
    section.add(table);
  }
}
