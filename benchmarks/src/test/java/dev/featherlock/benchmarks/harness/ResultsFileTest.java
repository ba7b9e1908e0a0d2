package dev.featherlock.benchmarks.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ResultsFileTest {
  @TempDir Path folder;

  @Test
  void anUpdateReplacesItsOwnCellsAndKeepsTheRest() throws IOException {
    ResultsFile file = new ResultsFile(folder.resolve("new/results.csv"));
    Run timedOut = new Run(17, "row", "b", Outcome.TIMED_OUT, Map.of(), "");
    file.update(new Results(List.of(run(17, "1"), run(17, "2"), run(25, "3"), timedOut)));

    file.update(new Results(List.of(run(17, "4"))));

    assertThat(file.load().runs()).containsExactly(run(25, "3"), timedOut, run(17, "4"));
  }

  @Test
  void aDamagedFileIsNamedAndNotOverwritten() throws IOException {
    Path path = Files.writeString(folder.resolve("results.csv"), "jdk,row\nnonsense\n");

    assertThatThrownBy(() -> new ResultsFile(path).update(Results.NONE))
        .hasMessageContaining("results.csv is not a file of results");
    assertThat(path).hasContent("jdk,row\nnonsense\n");
  }

  private static Run run(int jdk, String time) {
    return new Run(
        jdk, "row", "a", Outcome.OK, Map.of("time", time, "checksum", "-7"), "a \"chip\", 2 cores");
  }
}
