package dev.featherlock.benchmarks.experiments;

import dev.featherlock.benchmarks.harness.Variant;
import dev.featherlock.benchmarks.nesting.Depths;
import dev.featherlock.benchmarks.report.Figures;
import dev.featherlock.benchmarks.report.MarkdownTable;
import dev.featherlock.benchmarks.report.Section;
import dev.featherlock.benchmarks.scenarios.Census;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Shows the counts of {@link Census}: nesting depths, then hit rates and owner locality. */
final class CensusView implements Experiment.View {
  private static final String RESERVATION = "reservation";
  private static final List<String> ALGORITHMS = List.of(RESERVATION, "asymmetric", "adaptive");

  static final List<Variant> VARIANTS =
      Stream.concat(Stream.of(Variants.NESTING), ALGORITHMS.stream().map(Variants::scraped))
          .toList();

  @Override
  public void show(Sheet sheet, Section section) {
    section.add(depths(sheet));
    section.add(hitRates(sheet));
  }

  private static MarkdownTable depths(Sheet sheet) {
    String variant = Variants.NESTING.name();
    MarkdownTable table =
        new MarkdownTable(
            Sheet.line("", Stream.concat(Stream.of("acquisitions"), Depths.NAMES.stream())));
    for (String row : sheet.rows()) {
      List<Double> counts =
          Depths.NAMES.stream().map(depth -> sheet.median(row, variant, depth)).toList();
      double total = counts.stream().mapToDouble(Double::doubleValue).sum();
      table.row(
          Sheet.line(
              row,
              Stream.concat(
                  Stream.of(sheet.unlessTroubled(row, variant, Figures.number(total))),
                  counts.stream().map(count -> Figures.percent(count / total)))));
    }
    return table;
  }

  private static MarkdownTable hitRates(Sheet sheet) {
    List<String> headings =
        new ArrayList<>(List.of("", "owner locality", "left to the JVM", "cancellations"));
    ALGORITHMS.forEach(algorithm -> headings.add("hits, " + algorithm));
    MarkdownTable table = new MarkdownTable(headings);
    for (String row : sheet.rows()) {
      List<String> cells =
          new ArrayList<>(
              List.of(
                  row,
                  Figures.percent(1 - share(sheet, row, RESERVATION, "handovers")),
                  Figures.percent(share(sheet, row, RESERVATION, "jvm")),
                  Figures.number(sheet.median(row, RESERVATION, "revocations"))));
      for (String algorithm : ALGORITHMS) {
        cells.add(
            sheet.unlessTroubled(
                row, algorithm, Figures.percent(share(sheet, row, algorithm, "reserved"))));
      }
      table.row(cells);
    }
    return table;
  }

  private static double share(Sheet sheet, String row, String algorithm, String figure) {
    return sheet.median(row, algorithm, figure) / sheet.median(row, algorithm, "acquisitions");
  }
}
