package dev.featherlock.benchmarks.report;

import java.util.ArrayList;
import java.util.List;

/**
 * A Markdown table whose first column holds names and whose others hold figures. Columns are
 * padded, so that it also reads well in a terminal.
 */
public final class MarkdownTable {
  private static final int NARROWEST_COLUMN = 3;

  private final List<List<String>> lines = new ArrayList<>();
  private final int[] widths;

  /** Starts a table with these column headings. */
  public MarkdownTable(List<String> headings) {
    widths = new int[headings.size()];
    row(headings);
  }

  /** Adds a row, which must have one cell for each heading. */
  public void row(List<String> cells) {
    if (cells.size() != widths.length) {
      throw new IllegalArgumentException("expected " + widths.length + " cells, got " + cells);
    }
    List<String> escaped =
        cells.stream().map(cell -> cell.replace("|", "\\|").replace('\n', ' ')).toList();
    for (int i = 0; i < widths.length; i++) {
      widths[i] = Math.max(widths[i], Math.max(NARROWEST_COLUMN, escaped.get(i).length()));
    }
    lines.add(escaped);
  }

  /** The table, ending in a line break. */
  public String toMarkdown() {
    List<String> rule = new ArrayList<>();
    for (int i = 0; i < widths.length; i++) {
      rule.add("-".repeat(widths[i] - 1) + (i == 0 ? "-" : ":"));
    }
    StringBuilder text = new StringBuilder(line(lines.get(0))).append(line(rule));
    lines.stream().skip(1).forEach(cells -> text.append(line(cells)));
    return text.toString();
  }

  private String line(List<String> cells) {
    StringBuilder line = new StringBuilder("|");
    for (int i = 0; i < widths.length; i++) {
      String padding = " ".repeat(widths[i] - cells.get(i).length());
      line.append(' ').append(i == 0 ? cells.get(i) + padding : padding + cells.get(i));
      line.append(" |");
    }
    return line.append('\n').toString();
  }
}
