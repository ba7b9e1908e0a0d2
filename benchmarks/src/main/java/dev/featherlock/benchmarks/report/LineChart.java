package dev.featherlock.benchmarks.report;

import java.util.List;

/**
 * Lines over evenly spaced positions, on a vertical axis from zero.
 *
 * @param title what the lines show, with its unit
 * @param axisLabel what varies from left to right
 * @param positions the labels from left to right
 * @param series one line each
 */
public record LineChart(String title, String axisLabel, List<String> positions, List<Series> series)
    implements Chart {
  private static final int LEFT = 72;
  private static final int PLOT_WIDTH = Canvas.WIDTH - LEFT - Canvas.MARGIN;
  private static final int PLOT_HEIGHT = 240;

  /** Checks that every series has a value for each position. */
  public LineChart {
    Series.requireOneValueEach(series, positions);
  }

  @Override
  public String toSvg() {
    Canvas canvas = new Canvas(title, series);
    Axis axis = Axis.covering(series);
    double bottom = canvas.top() + PLOT_HEIGHT;

    for (double tick : axis.ticks()) {
      double y = bottom - PLOT_HEIGHT * axis.share(tick);
      canvas.line(LEFT, y, LEFT + PLOT_WIDTH, y, "grid");
      canvas.text(LEFT - 8, y, "end", Figures.number(tick));
    }
    for (int p = 0; p < positions.size(); p++) {
      canvas.text(xOf(p), bottom + 14, "middle", positions.get(p));
    }
    canvas.text(LEFT + PLOT_WIDTH / 2.0, bottom + 34, "middle", axisLabel);
    for (int s = 0; s < series.size(); s++) {
      double lastY = Double.NaN;
      for (int p = 0; p < positions.size(); p++) {
        double y = bottom - PLOT_HEIGHT * axis.share(series.get(s).values().get(p));
        if (Double.isFinite(y)) {
          canvas.box(xOf(p) - 3, y - 3, 6, 6, s);
          if (Double.isFinite(lastY)) {
            canvas.line(xOf(p - 1), lastY, xOf(p), y, "trace " + Canvas.colour(s));
          }
        }
        lastY = y;
      }
    }
    return canvas.toSvg(bottom + 34);
  }

  private double xOf(int position) {
    return LEFT + PLOT_WIDTH * (position + 0.5) / positions.size();
  }
}
