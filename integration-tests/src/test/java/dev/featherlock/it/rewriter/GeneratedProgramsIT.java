package dev.featherlock.it.rewriter;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.MonitorMismatches;
import dev.featherlock.it.harness.Outcome;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;

/** Generated methods do the same with the agent as without. A JVM runs a batch of them. */
class GeneratedProgramsIT {
  private static final int BATCH = Integer.getInteger("generated.programs", 60);
  private static final Path FOLDER = Path.of("target", "generated-programs");

  @Provide
  Arbitrary<List<Program>> batches() {
    return Program.any().list().ofSize(BATCH);
  }

  @Property(seed = "1", tries = 1, shrinking = ShrinkingMode.OFF, edgeCases = EdgeCasesMode.NONE)
  void theOutcomeIsTheSameAndTheJitStillCompiles(@ForAll("batches") List<Program> programs)
      throws Exception {
    Files.createDirectories(FOLDER);
    for (int i = 0; i < BATCH; i++) {
      String name = ProgramRunner.PREFIX + i;
      Files.write(FOLDER.resolve(name + ".class"), ProgramWriter.classFile(name, programs.get(i)));
    }
    for (Jdk jdk : Jdk.all()) {
      Outcome plain = run(Jvm.on(jdk));
      for (String option : List.of("storage=auto", "algorithm=thin", "metrics.port=0")) {
        Outcome rewritten = run(Jvm.on(jdk).withAgent("log=debug", option));
        assertSame(jdk + " with " + option, programs, plain, rewritten);
      }
    }
  }

  private static void assertSame(
      String setting, List<Program> programs, Outcome plain, Outcome rewritten) {
    List<String> expected = plain.lines();
    List<String> actual = rewritten.lines();
    assertThat(actual).as(setting).hasSize(BATCH + 1).endsWith("[agent]");
    assertThat(rewritten.warnings()).as(setting).isEmpty();
    var refusedAnyway = MonitorMismatches.in(plain);
    var refused = MonitorMismatches.in(rewritten);
    for (int i = 0; i < BATCH; i++) {
      String name = ProgramRunner.PREFIX + i;
      String which = setting + ", " + name + ": " + programs.get(i);
      assertThat(actual.get(i)).as(which).isEqualTo(expected.get(i));
      if (programs.get(i).structured()) {
        assertThat(rewritten.err().lines().filter(line -> line.contains(name + ".run(")))
            .as(which)
            .isEmpty();
      }
      if (programs.get(i).structured() && !refusedAnyway.contains(name + "::run")) {
        assertThat(refused).as(which).doesNotContain(name + "::run");
      }
    }
  }

  /** Each method is compiled after a few calls, so it runs both ways. */
  private static Outcome run(Jvm jvm) throws Exception {
    String methods = ProgramRunner.PREFIX + "*::run";
    return jvm.flags(
            MonitorMismatches.FLAG,
            "-XX:TieredStopAtLevel=1",
            // Otherwise a long compile queue raises the thresholds, and some methods never compile.
            "-XX:Tier3LoadFeedback=1000000",
            "-XX:CompileCommand=quiet",
            "-XX:CompileCommand=CompileThresholdScaling," + methods + ",0.12",
            "-XX:CompileCommand=BackgroundCompilation," + methods + ",false")
        .patience(Duration.ofMinutes(10))
        .classPath(FOLDER)
        .run(ProgramRunner.class, String.valueOf(BATCH))
        .succeeded();
  }
}
