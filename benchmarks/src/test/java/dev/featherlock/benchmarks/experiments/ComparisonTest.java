package dev.featherlock.benchmarks.experiments;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.benchmarks.harness.Outcome;
import dev.featherlock.benchmarks.harness.Results;
import dev.featherlock.benchmarks.harness.Run;
import dev.featherlock.benchmarks.probe.Probe;
import dev.featherlock.benchmarks.report.Section;
import dev.featherlock.benchmarks.workloads.Workloads;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ComparisonTest {
  private final List<Run> runs = new ArrayList<>();

  @Test
  void showsTheMedianRunWithTheRangeOfRuns() {
    add("Jython", "JVM", 9, 8, 7);
    add("Jython", "Featherlock", 8, 2, 4);
    add("H2", "JVM", 3);
    add("H2", "Featherlock", 1);

    assertThat(table(Comparison.SUMMARY))
        .contains(
            "| Jython | 8 (7–9) | 4.00× (2.00–8.00) |",
            "| H2 | 3 | 1.00× |",
            "| geometric mean | | 2.00× |");
    assertThat(table(Comparison.COSTS)).contains("| Jython | 8 (7–9) | 0.25× (0.13–0.50) |");
  }

  @Test
  void aCellThatTimedOutSaysSoAndLeavesItsColumnWithoutAMean() {
    add("Jython", "JVM", 8);
    add("Jython", "Featherlock", 2);
    add("H2", "JVM", 3);
    runs.add(new Run(17, "H2", "Featherlock", Outcome.TIMED_OUT, Map.of(), ""));

    assertThat(table(Comparison.SUMMARY))
        .contains("| H2 | 3 | timed out |", "| geometric mean | | – |");
  }

  private void add(String row, String variant, int... figures) {
    for (int figure : figures) {
      String key = variant.equals("JVM") ? Probe.TIME : Run.SPEED_UP;
      runs.add(new Run(17, row, variant, Outcome.OK, Map.of(key, Integer.toString(figure)), ""));
    }
  }

  private String table(Comparison comparison) {
    Section section = new Section();
    comparison.show(
        new Sheet(
            "name", 17, Rows.workloads(Workloads.LIBRARIES, Variants.RIVALS), new Results(runs)),
        section);
    return section.toText().replaceAll(" +", " ");
  }
}
