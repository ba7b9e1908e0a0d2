package dev.featherlock.benchmarks.report;

import java.util.List;

/**
 * Horizontal bars from zero, grouped by category, each labelled with its value.
 *
 * @param title what the bars show, with its unit
 * @param categories the groups, from the top down
 * @param series one bar of each group
 */
public record BarChart(String title, List<String> categories, List<Series> series)
    implements Chart {
  private static final int BAR_PITCH = 13;
  private static final int GROUP_GAP = 10;
  private static final int VALUE_WIDTH = 56;

  /** Checks that every series has a value for each category. */
  public BarChart {
    Series.requireOneValueEach(series, categories);
  }

  @Override
  public String toSvg() {
    Canvas canvas = new Canvas(title, series);
    Axis axis = Axis.covering(series);
    int longestLabel = categories.stream().mapToInt(String::length).max().orElse(0);
    double left = Canvas.MARGIN + 8 + longestLabel * Canvas.CHARACTER_WIDTH;
    double width = Canvas.WIDTH - left - VALUE_WIDTH;
    double groupPitch = series.size() * BAR_PITCH + GROUP_GAP;
    double bottom = canvas.top() + categories.size() * groupPitch;

    for (double tick : axis.ticks()) {
      double x = left + width * axis.share(tick);
      canvas.line(x, canvas.top(), x, bottom, "grid");
      canvas.text(x, bottom + 12, "middle", Figures.number(tick));
    }
    for (int c = 0; c < categories.size(); c++) {
      double groupTop = canvas.top() + c * groupPitch;
      canvas.text(left - 8, groupTop + groupPitch / 2, "end", categories.get(c));
      for (int s = 0; s < series.size(); s++) {
        double value = series.get(s).values().get(c);
        double y = groupTop + GROUP_GAP / 2.0 + s * BAR_PITCH;
        double length = Double.isFinite(value) ? width * axis.share(value) : 0;
        canvas.box(left, y + 1, length, BAR_PITCH - 2, s);
        canvas.text(left + length + 4, y + BAR_PITCH / 2.0, "value", Figures.number(value));
      }
    }
    return canvas.toSvg(bottom + 12);
  }
}
