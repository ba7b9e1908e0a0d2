package dev.featherlock.benchmarks.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.featherlock.benchmarks.cli.Selection.Job;
import dev.featherlock.benchmarks.experiments.Experiments;
import dev.featherlock.benchmarks.harness.Jdk;
import dev.featherlock.benchmarks.harness.Variant;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

class SelectionTest {
  private static final List<Jdk> INSTALLED =
      List.of(new Jdk(Path.of("a"), "17"), new Jdk(Path.of("b"), "25"));

  @Test
  void biasedLockingRunsOnlyWhereItExists() {
    assertThat(jobs("--jdk=17,25", "--only=Derby", "--runs=2"))
        .extracting(Job::launches)
        .containsExactly(6, 4);
  }

  @Test
  void theBaselineAlwaysRuns() {
    assertThat(jobs("--only=H2", "--variants=biased locking").get(0).row().variants())
        .extracting(Variant::name)
        .containsExactly("JVM", "biased locking");
  }

  @Test
  void aSweepCanBeNamedAsAWhole() {
    assertThat(jobs("--only=RingBoth,moved/table"))
        .extracting(job -> job.row().name())
        .containsExactly("RingBoth/4", "RingBoth/4096", "moved/table");
  }

  @Test
  void badInputIsNamed() {
    assertThatThrownBy(() -> jobs("--only=Jithon"))
        .hasMessageContainingAll("unknown row 'Jithon'", "Jython");
    assertThatThrownBy(() -> jobs("--runs=0")).hasMessageContaining("runs");
    assertThatThrownBy(() -> jobs("--seconds=-1")).hasMessageContaining("seconds");
  }

  private static List<Job> jobs(String... arguments) {
    Selection selection = CommandLine.populateCommand(new Selection(), arguments);
    selection.check(List.of(Experiments.quick()));
    return selection.jobs(Experiments.quick(), INSTALLED);
  }
}
