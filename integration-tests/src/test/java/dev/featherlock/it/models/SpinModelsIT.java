package dev.featherlock.it.models;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Has Spin run each line {@code check MACROS: VERDICT} in the comments of the models. */
class SpinModelsIT {
  private static final Path MODELS = Path.of("../runtime-locks/src/spin").toAbsolutePath();
  private static final Pattern CHECK =
      Pattern.compile("^ \\* check (.+): (.+)$", Pattern.MULTILINE);
  private static final String HOLDS = "holds";
  private static final String STUCK = "breaks progress";

  @TempDir private Path folder;

  record Check(Path model, List<String> macros, String verdict) {
    @Override
    public String toString() {
      return model.getFileName() + " " + macros + " " + verdict;
    }
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("checks")
  void spinReachesTheStatedVerdict(Check check) throws Exception {
    List<String> spin = new ArrayList<>(List.of(Tools.require("spin", "spin").toString()));
    String gcc = Tools.require("gcc", "gcc").toString();
    check.macros().forEach(macro -> spin.add("-D" + macro));
    spin.addAll(List.of("-a", check.model().toString()));
    boolean hasClaim = run(spin).contains("ltl ");
    // A broken variant often gets stuck as well, which must not end the search for what it breaks.
    boolean holds = check.verdict().equals(HOLDS);
    boolean progress = holds || check.verdict().equals(STUCK);
    boolean cycles = progress && hasClaim;
    List<String> compile = new ArrayList<>(List.of(gcc, "-w", "-DMEMLIM=2048", "-DNOFAIR"));
    // Only a full search lasts long enough to gain from optimisation, and only from the cheapest
    // level.
    compile.add(holds ? "-Og" : "-O0");
    if (!cycles) {
      compile.addAll(List.of("-DNOCLAIM", "-DSAFETY"));
    }
    compile.addAll(List.of("-o", "pan", "pan.c"));
    run(compile);
    List<String> pan = new ArrayList<>(List.of(folder.resolve("pan").toString(), "-n"));
    pan.addAll(List.of("-m100000", holds ? "-w24" : "-w22"));
    if (!progress) {
      pan.add("-E");
    } else if (cycles) {
      // Cycles are searched for only if needed, as that search turns off the one for invalid end
      // states.
      pan.add("-a");
    }
    String report = run(pan);

    assertThat(verdictOf(report)).as(report).isEqualTo(check.verdict());
    assertThat(report).doesNotContain("max search depth too small", "MEMLIM", "out of memory");
    if (holds) {
      assertThat(report).contains("Full statespace search").doesNotContain("not completed");
    }
  }

  @Test
  void everyModelHasASoundAndABrokenVariant() throws IOException {
    assertThat(models()).isNotEmpty();
    for (Path model : models()) {
      assertThat(checksOf(model))
          .as("the checks of %s", model)
          .anyMatch(check -> check.verdict().equals(HOLDS))
          .anyMatch(check -> check.verdict().startsWith("breaks"));
    }
  }

  private static String verdictOf(String report) {
    String error = report.lines().filter(line -> line.startsWith("pan:1:")).findFirst().orElse("");
    if (error.contains("assertion violated")) {
      if (error.contains("pinnedHolds")) {
        return "breaks pinning";
      }
      return error.contains("holder") ? "breaks exclusion" : "breaks the word";
    }
    if (error.contains("acceptance cycle") || error.contains("invalid end state")) {
      return STUCK;
    }
    return report.contains("errors: 0") ? HOLDS : "unknown";
  }

  private String run(List<String> command) throws IOException, InterruptedException {
    Path log = folder.resolve("log");
    Process process =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      assertThat(process.waitFor(5, TimeUnit.MINUTES)).as("%s has ended", command).isTrue();
    } finally {
      process.destroyForcibly();
    }
    String output = Files.readString(log);
    assertThat(process.exitValue()).as("%s printed%n%s", command, output).isZero();
    return output;
  }

  static List<Check> checks() throws IOException {
    List<Check> checks = new ArrayList<>();
    for (Path model : models()) {
      checks.addAll(checksOf(model));
    }
    return checks;
  }

  private static List<Check> checksOf(Path model) throws IOException {
    return CHECK
        .matcher(Files.readString(model))
        .results()
        .map(line -> new Check(model, List.of(line.group(1).split(" ", -1)), line.group(2)))
        .toList();
  }

  private static List<Path> models() throws IOException {
    try (Stream<Path> files = Files.list(MODELS)) {
      return files.filter(file -> file.toString().endsWith(".pml")).sorted().toList();
    }
  }
}
