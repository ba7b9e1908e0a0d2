package dev.featherlock.benchmarks.report;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Paragraphs, tables and charts in the order in which a reader gets them. */
public final class Section {
  private sealed interface Part {}

  private record Text(String markdown) implements Part {}

  private record Picture(String name, Chart chart) implements Part {}

  private final List<Part> parts = new ArrayList<>();

  /** Adds a paragraph of Markdown. */
  public void add(String paragraph) {
    parts.add(new Text(paragraph.strip()));
  }

  /** Adds a table. */
  public void add(MarkdownTable table) {
    add(table.toMarkdown());
  }

  /** Adds a chart, whose file will have this name. */
  public void add(String name, Chart chart) {
    parts.add(new Picture(name, chart));
  }

  /** All but the charts, for a terminal. */
  public String toText() {
    return parts.stream()
        .flatMap(part -> part instanceof Text text ? Stream.of(text.markdown()) : Stream.empty())
        .collect(Collectors.joining("\n\n", "", "\n"));
  }

  /** Saves the charts, and replaces the document's part of this name. */
  public void writeTo(MarkedDocument document, String name) throws IOException {
    List<String> blocks = new ArrayList<>();
    for (Part part : parts) {
      if (part instanceof Picture picture) {
        blocks.add(document.saveChart(picture.name(), picture.chart()));
      } else if (part instanceof Text text) {
        blocks.add(text.markdown());
      }
    }
    document.replace(name, String.join("\n\n", blocks));
  }
}
