package dev.featherlock.agent.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Objects;

/**
 * Writes a report as one page: the JSON report, and a script that draws it. Names reach the page
 * only as JSON strings, and the document only as text nodes.
 */
final class HtmlReport {
  private HtmlReport() {}

  /**
   * Renders the page.
   *
   * @param live whether the page can fetch newer figures from beside itself
   */
  static String render(Report report, boolean live) {
    // The data goes in last, so that nothing in it is taken for a placeholder.
    return resource("report.html")
        .replace("/*STYLE*/", resource("report.css"))
        .replace(
            "/*SCRIPT*/", resource("widgets.js") + resource("waits.js") + resource("report.js"))
        .replace("@LIVE@", String.valueOf(live))
        .replace("@DATA@", JsonReport.render(report, ""));
  }

  private static String resource(String name) {
    try (InputStream in = HtmlReport.class.getResourceAsStream(name)) {
      return new String(Objects.requireNonNull(in, name).readAllBytes(), UTF_8);
    } catch (IOException unreadable) {
      throw new UncheckedIOException(unreadable);
    }
  }
}
