package dev.featherlock.benchmarks.experiments;

import dev.featherlock.benchmarks.report.Figures;
import dev.featherlock.benchmarks.report.MarkdownTable;
import dev.featherlock.benchmarks.report.Section;
import dev.featherlock.benchmarks.scenarios.Footprint;
import java.util.List;

/** Shows the figures of {@link Footprint} without and with the agent. */
final class MemoryView implements Experiment.View {
  static final String ROW = "footprint";

  private static final double MEGABYTE = 1e6;

  @Override
  public void show(Sheet sheet, Section section) {
    MarkdownTable table =
        new MarkdownTable(List.of("", Variants.JVM.name(), Variants.AGENT.name(), "added"));
    table.row(line(sheet, "Object without synchronized code, bytes", "plain", 1));
    table.row(line(sheet, "Object with a synchronized method, never locked, bytes", "lockable", 1));
    table.row(line(sheet, "The same, locked often, bytes", "locked", 1));
    table.row(line(sheet, "`new Object()`, locked often, bytes", "bare", 1));
    table.row(line(sheet, "Fixed: live heap, MB", "heap", MEGABYTE));
    table.row(line(sheet, "Fixed: classes and compiled code, MB", "non-heap", MEGABYTE));
    table.row(
        line(sheet, "Fixed: resident set, with the whole heap touched, MB", "resident", MEGABYTE));
    section.add(table);
  }

  private static List<String> line(Sheet sheet, String label, String figure, double unit) {
    double without = sheet.median(ROW, Variants.JVM.name(), figure) / unit;
    double with = sheet.median(ROW, Variants.AGENT.name(), figure) / unit;
    return List.of(
        label,
        sheet.summary(ROW, Variants.JVM.name(), figure, value -> tenths(value / unit)),
        sheet.summary(ROW, Variants.AGENT.name(), figure, value -> tenths(value / unit)),
        tenths(with - without));
  }

  private static String tenths(double value) {
    return Figures.number(Math.rint(value * 10) / 10);
  }
}
