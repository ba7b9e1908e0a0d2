package dev.featherlock.benchmarks.harness;

import dev.featherlock.benchmarks.probe.Probe;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * What one JVM reported.
 *
 * @param jdk the JDK's major version
 * @param row the program
 * @param variant how the JVM was started
 * @param outcome how it ended
 * @param figures its figures by key
 * @param conditions the JDK's full version, the machine and the timing, in words
 */
public record Run(
    int jdk,
    String row,
    String variant,
    Outcome outcome,
    Map<String, String> figures,
    String conditions) {
  /** The figure that holds the baseline's time over this run's, as they were side by side. */
  public static final String SPEED_UP = "speed-up";

  /** Reads figures from {@code key=value} pairs. */
  static Map<String, String> parseFigures(Stream<String> pairs) {
    Map<String, String> figures = new TreeMap<>();
    pairs
        .map(pair -> pair.split("=", 2))
        .filter(pair -> pair.length == 2)
        .forEach(pair -> figures.put(pair[0], pair[1]));
    return figures;
  }

  boolean isOfSameCellAs(Run other) {
    return jdk == other.jdk && row.equals(other.row) && variant.equals(other.variant);
  }

  /** This run, marked as wrong if it finished with another checksum than a sound one did. */
  Run checkedAgainst(Run reference) {
    boolean differs =
        outcome == Outcome.OK
            && reference.outcome == Outcome.OK
            && !Objects.equals(figures.get(Probe.CHECKSUM), reference.figures.get(Probe.CHECKSUM));
    return differs ? new Run(jdk, row, variant, Outcome.WRONG_CHECKSUM, figures, conditions) : this;
  }
}
