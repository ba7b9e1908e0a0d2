package dev.featherlock.benchmarks.report;

import java.util.List;
import java.util.Locale;

/**
 * An SVG image with a title and a legend. It paints its own background, so it stays legible on a
 * page whose theme differs from the browser's.
 */
final class Canvas {
  static final int WIDTH = 760;
  static final int MARGIN = 16;

  /** A generous mean advance of the 12-pixel font, for layout without font metrics. */
  static final double CHARACTER_WIDTH = 7;

  private static final int LINE_HEIGHT = 20;
  private static final int COLOURS = 8;
  private static final String STYLE =
      """
      <style>
      svg { --paper: #fff; --ink: #1f2328; --grid: #d8dee4 }
      .s0 { color: #0072b2 } .s1 { color: #e69f00 } .s2 { color: #009e73 } .s3 { color: #cc79a7 }
      .s4 { color: #d55e00 } .s5 { color: #56b4e9 } .s6 { color: #7f7f7f } .s7 { color: #7b52c7 }
      @media (prefers-color-scheme: dark) {
        svg { --paper: #0d1117; --ink: #e6edf3; --grid: #30363d }
        .s0 { color: #3d8fe0 } .s5 { color: #a5dcf7 } .s7 { color: #a985f0 }
      }
      text { font: 12px system-ui, sans-serif; fill: var(--ink); dominant-baseline: central }
      .title { font-size: 14px; font-weight: 600 } .value { font-size: 11px }
      .end { text-anchor: end } .middle { text-anchor: middle }
      .paper { fill: var(--paper) } .mark { fill: currentColor }
      .grid { stroke: var(--grid) } .trace { stroke: currentColor; stroke-width: 2 }
      </style>
      """;

  private final StringBuilder shapes = new StringBuilder();
  private final String title;
  private final double top;

  Canvas(String title, List<Series> legend) {
    this.title = title;
    text(MARGIN, LINE_HEIGHT, "title", title);
    double x = MARGIN;
    double y = 2.2 * LINE_HEIGHT;
    for (int i = 0; i < legend.size(); i++) {
      String name = legend.get(i).name();
      double width = 28 + name.length() * CHARACTER_WIDTH;
      if (x + width > WIDTH) {
        x = MARGIN;
        y += LINE_HEIGHT;
      }
      box(x, y - 5, 10, 10, i);
      text(x + 15, y, "legend", name);
      x += width;
    }
    top = y + LINE_HEIGHT;
  }

  /** Where the free space below the legend begins. */
  double top() {
    return top;
  }

  void text(double x, double y, String style, String text) {
    shapes.append(
        String.format(
            Locale.ROOT,
            "<text x='%.1f' y='%.1f' class='%s'>%s</text>\n",
            x,
            y,
            style,
            escape(text)));
  }

  void box(double x, double y, double width, double height, int series) {
    shapes.append(
        String.format(
            Locale.ROOT,
            "<rect x='%.1f' y='%.1f' width='%.1f' height='%.1f' class='mark %s'/>\n",
            x,
            y,
            width,
            height,
            colour(series)));
  }

  void line(double x1, double y1, double x2, double y2, String style) {
    shapes.append(
        String.format(
            Locale.ROOT,
            "<line x1='%.1f' y1='%.1f' x2='%.1f' y2='%.1f' class='%s'/>\n",
            x1,
            y1,
            x2,
            y2,
            style));
  }

  static String colour(int series) {
    return "s" + series % COLOURS;
  }

  String toSvg(double bottom) {
    long height = Math.round(bottom + MARGIN);
    return ("<svg xmlns='http://www.w3.org/2000/svg' role='img'"
            + (" width='" + WIDTH + "' height='" + height + "'")
            + (" viewBox='0 0 " + WIDTH + " " + height + "'>\n"))
        + ("<title>" + escape(title) + "</title>\n")
        + STYLE
        + "<rect width='100%' height='100%' rx='6' class='paper'/>\n"
        + shapes
        + "</svg>\n";
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
  }
}
