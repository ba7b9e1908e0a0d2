package dev.featherlock.benchmarks.experiments;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.benchmarks.harness.Outcome;
import dev.featherlock.benchmarks.harness.Results;
import dev.featherlock.benchmarks.harness.Row;
import dev.featherlock.benchmarks.harness.Run;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ExperimentsTest {
  @Test
  void everyExperimentHasAPlaceInItsDocument() {
    assertThat(Experiments.all())
        .allSatisfy(
            experiment ->
                assertThat(Path.of("../docs", experiment.scope().document()))
                    .content(StandardCharsets.UTF_8)
                    .containsSubsequence(
                        "<!-- begin " + experiment.name() + " -->",
                        "<!-- end " + experiment.name() + " -->"));
  }

  @Test
  void everyExperimentShowsAFailureInPlaceOfFigures() {
    assertThat(Experiments.all())
        .allSatisfy(
            experiment -> {
              Row row = experiment.rows().get(0);
              List<Run> runs =
                  row.variants().stream()
                      .map(
                          variant ->
                              new Run(17, row.name(), variant.name(), Outcome.FAILED, Map.of(), ""))
                      .toList();
              assertThat(experiment.present(new Results(runs)).toText())
                  .contains("failed")
                  .doesNotContain("NaN");
            });
  }

  @Test
  void everyAliasNamesAnExperiment() {
    assertThat(Experiments.all())
        .extracting(Experiment::name)
        .containsAll(Experiments.ALIASES.values());
  }
}
