package dev.featherlock.agent.internal.report;

import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import java.util.Locale;
import java.util.OptionalDouble;

/** Figures and places as people read them, whatever the JVM's locale. */
final class Words {
  private static final String[] UNITS = {"ns", "us", "ms", "s"};

  private Words() {}

  static String count(long count) {
    return String.format(Locale.ROOT, "%,d", count);
  }

  /** The result has about three significant digits. */
  static String time(long nanos) {
    if (nanos < 0) {
      return "-" + time(-nanos);
    }
    double value = (double) nanos;
    int unit = 0;
    for (; value >= 999.5 && unit < UNITS.length - 1; unit++) {
      value /= 1000;
    }
    String digits = unit == 0 || value >= 99.95 ? "%,.0f" : value >= 9.995 ? "%.1f" : "%.2f";
    return String.format(Locale.ROOT, digits, value) + " " + UNITS[unit];
  }

  /** What follows a figure that is wholly or partly an estimate from samples. */
  static String mark(boolean sampled) {
    return sampled ? " (sampled)" : "";
  }

  static String percent(double share) {
    return String.format(Locale.ROOT, "%.1f%%", 100 * share);
  }

  static String percent(OptionalDouble share) {
    return share.isPresent() ? percent(share.getAsDouble()) : "unknown";
  }

  static String method(Location at) {
    return at.equals(Location.OTHER) ? "other places" : at.className() + "." + at.methodName();
  }

  static String place(Location at) {
    return method(at) + (at.line() > 0 ? ":" + at.line() : "");
  }
}
