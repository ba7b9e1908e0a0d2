package dev.featherlock.benchmarks.report;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * A Markdown file with generated parts, each between {@code <!-- begin NAME -->} and {@code <!--
 * end NAME -->}. The text around them is never touched.
 */
public final class MarkedDocument {
  private final Path file;

  /** Refers to an existing document. */
  public MarkedDocument(Path file) {
    this.file = file;
  }

  /** Replaces the part of this name. */
  public void replace(String name, String markdown) throws IOException {
    String text = Files.readString(file);
    String begin = "<!-- begin " + name + " -->";
    String end = "<!-- end " + name + " -->";
    int from = text.indexOf(begin);
    int to = from < 0 ? -1 : text.indexOf(end, from);
    if (to < 0) {
      throw new IllegalArgumentException(file + " lacks " + begin + " followed by " + end);
    }
    Files.writeString(
        file,
        text.substring(0, from) + begin + "\n\n" + markdown.strip() + "\n\n" + text.substring(to));
  }

  /** Saves a chart as {@code charts/NAME.svg} beside the document, and returns a link to it. */
  public String saveChart(String name, Chart chart) throws IOException {
    Path folder = Files.createDirectories(file.resolveSibling("charts"));
    Files.writeString(folder.resolve(name + ".svg"), chart.toSvg());
    return "![" + chart.title() + "](charts/" + name + ".svg)";
  }
}
