package dev.featherlock.agent.internal.report;

import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The forms in which a report is served. */
public enum Format {
  PAGE("/", "text/html; charset=utf-8"),
  JSON("/report.json", "application/json"),
  TEXT("/report.txt", "text/plain; charset=utf-8"),
  WAITERS("/waiters.collapsed", "text/plain; charset=utf-8"),
  HOLDERS("/holders.collapsed", "text/plain; charset=utf-8");

  public final String path;
  public final String contentType;

  Format(String path, String contentType) {
    this.path = path;
    this.contentType = contentType;
  }

  public static @Nullable Format servedAt(String path) {
    return Stream.of(values()).filter(each -> each.path.equals(path)).findAny().orElse(null);
  }

  /** A live page can fetch newer figures from beside itself. */
  String render(Report report, boolean live) {
    return switch (this) {
      case PAGE -> HtmlReport.render(report, live);
      case JSON -> JsonReport.render(report, "  ");
      case TEXT -> TextReport.render(report);
      case WAITERS, HOLDERS -> Flames.collapsed(report, this == HOLDERS);
    };
  }
}
