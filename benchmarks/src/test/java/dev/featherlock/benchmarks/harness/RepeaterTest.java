package dev.featherlock.benchmarks.harness;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.benchmarks.probe.Probe;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RepeaterTest {
  private static final Row ROW =
      new Row(
          "row",
          List.of(),
          Stream.of("a", "b", "c").map(name -> new Variant(name, agents -> List.of())).toList(),
          new Timing(true, 1, 0));

  @Test
  void doesNotRepeatACellThatTimedOut() throws Exception {
    Results results =
        measure(variant -> run(variant, variant.equals("b") ? Outcome.TIMED_OUT : Outcome.OK, "1"));

    assertThat(results.runs()).extracting(Run::variant).containsExactly("a", "b", "c", "a", "c");
    assertThat(results.hasErrors()).isFalse();
  }

  @Test
  void givesUpARowWhoseBaselineFailed() throws Exception {
    Results results =
        measure(variant -> run(variant, variant.equals("a") ? Outcome.FAILED : Outcome.OK, "1"));

    assertThat(results.runs()).hasSize(3);
    assertThat(results.hasErrors()).isTrue();
  }

  @Test
  void voidsTheFiguresOfACellWithAnotherChecksum() throws Exception {
    // These two are equal as doubles.
    Results results =
        measure(
            variant ->
                run(
                    variant,
                    Outcome.OK,
                    variant.equals("c") ? "9007199254740993" : "9007199254740992"));

    assertThat(results.cell("row", "c").trouble()).contains(Outcome.WRONG_CHECKSUM);
    assertThat(results.cell("row", "c").median(Probe.TIME)).isNaN();
    assertThat(results.cell("row", "b").median(Probe.TIME)).isEqualTo(2);
    assertThat(results.hasErrors()).isTrue();
  }

  private static Results measure(Function<String, Run> runOfVariant) throws Exception {
    Repeater.Starter starter =
        (jdk, row, effort) -> row.variants().stream().map(Variant::name).map(runOfVariant).toList();
    return new Repeater(starter, 2, new PrintStream(OutputStream.nullOutputStream()))
        .measure(new Jdk(Path.of("unused"), "17"), ROW, new Effort(2, 1));
  }

  private static Run run(String variant, Outcome outcome, String checksum) {
    return new Run(
        17, "row", variant, outcome, Map.of(Probe.CHECKSUM, checksum, Probe.TIME, "2"), "");
  }
}
