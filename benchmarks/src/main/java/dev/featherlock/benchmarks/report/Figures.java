package dev.featherlock.benchmarks.report;

import dev.featherlock.benchmarks.probe.Median;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleFunction;

/** Formats measurements. NaN stands for a figure that was not measured, and prints as a dash. */
public final class Figures {
  /** What a table shows in place of a figure that was not measured. */
  public static final String MISSING = "–";

  private Figures() {}

  /** Three significant digits, or all those before the point: 0.0123, 12.3, 12,345. */
  public static String number(double value) {
    if (!Double.isFinite(value)) {
      return MISSING;
    }
    if (Math.abs(value) >= 99.95) {
      return String.format(Locale.ROOT, "%,.0f", value);
    }
    return BigDecimal.valueOf(value).round(new MathContext(3)).stripTrailingZeros().toPlainString();
  }

  /** A ratio, such as 2.49×. */
  public static String ratio(double value) {
    if (!Double.isFinite(value)) {
      return MISSING;
    }
    return String.format(
        Locale.ROOT, value < 0.1 ? "%.3f×" : value < 10 ? "%.2f×" : "%.1f×", value);
  }

  /** The median of some runs, and their range if they differ, such as 2.49× (2.31–2.60). */
  public static String withRange(List<Double> runs, DoubleFunction<String> format) {
    String median = format.apply(Median.of(runs));
    if (runs.isEmpty()) {
      return median;
    }
    String least = format.apply(Collections.min(runs));
    String most = format.apply(Collections.max(runs));
    return least.equals(most)
        ? median
        : median + (" (" + least + "–" + most + ")").replaceAll("[×%]", "");
  }

  /** A share of one as a percentage, such as 86.4%. */
  public static String percent(double share) {
    return Double.isFinite(share) ? String.format(Locale.ROOT, "%.1f%%", 100 * share) : MISSING;
  }
}
