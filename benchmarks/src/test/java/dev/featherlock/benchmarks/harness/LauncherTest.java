package dev.featherlock.benchmarks.harness;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.benchmarks.probe.Probe;
import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LauncherTest {
  private static final List<Variant> PLAIN = List.of(new Variant("plain", agents -> List.of()));

  private final ByteArrayOutputStream log = new ByteArrayOutputStream();

  @TempDir Path scratch;

  public static final class Program {
    public static void main(String[] args) throws InterruptedException {
      Probe.reportCount("millis", Probe.duration().toMillis());
      Thread.sleep(Long.parseLong(args[0]));
    }
  }

  public static final class Answering {
    public static void main(String[] args) throws IOException {
      Probe.reportCount(Probe.CHECKSUM, 7);
      BufferedReader turns =
          new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
      while (turns.readLine() != null) {
        System.out.println("a library's chatter");
        Probe.report(Probe.TIME, Double.parseDouble(System.getProperty("time", "")));
      }
    }
  }

  @Test
  void collectsTheFigures() throws Exception {
    Run run = launch("0", 120);

    assertThat(run.outcome()).isEqualTo(Outcome.OK);
    assertThat(run.figures()).isEqualTo(Map.of("millis", "250"));
  }

  @Test
  void showsWhyAJvmFailed() throws Exception {
    assertThat(launch("soon", 120).outcome()).isEqualTo(Outcome.FAILED);
    assertThat(log.toString(StandardCharsets.UTF_8)).contains("NumberFormatException");
  }

  @Test
  void stopsAJvmThatTakesTooLong() throws Exception {
    assertThat(launch("600000", 0.01).outcome()).isEqualTo(Outcome.TIMED_OUT);
    assertThat(ProcessHandle.current().children().toList()).isEmpty();
  }

  @Test
  void jvmsInTurnsAreComparedAndOneThatFailsSparesTheRest() throws Exception {
    List<Variant> variants =
        Stream.of("6", "2", "broken")
            .map(time -> new Variant(time, agents -> List.of("-Dtime=" + time)))
            .toList();

    List<Run> runs =
        launch(Row.of("row", variants, new Timing(true, 1, 0), List.of(), Answering.class), 120);

    assertThat(runs)
        .extracting(Run::outcome)
        .containsExactly(Outcome.OK, Outcome.OK, Outcome.FAILED);
    assertThat(runs.get(1).figures())
        .isEqualTo(Map.of(Probe.CHECKSUM, "7", Probe.TIME, "2.0", Run.SPEED_UP, "3.0"));
    assertThat(ProcessHandle.current().children().toList()).isEmpty();
  }

  @Test
  void stopsAJvmThatNeverGetsReadyForItsTurns() throws Exception {
    Row row = Row.of("row", PLAIN, new Timing(true, 1, 0), List.of(), Program.class, "600000");

    assertThat(launch(row, 0.01)).extracting(Run::outcome).containsExactly(Outcome.TIMED_OUT);
  }

  private Run launch(String argument, double graceSeconds) throws Exception {
    return launch(
            Row.of("row", PLAIN, new Timing(false, 0.25, 0), List.of(), Program.class, argument),
            graceSeconds)
        .get(0);
  }

  private List<Run> launch(Row row, double graceSeconds) throws Exception {
    return new Launcher(
            new Agents(scratch, List.of(), scratch),
            new PrintStream(log, true, StandardCharsets.UTF_8))
        .launch(Jdk.installed().get(0), row, new Effort(1, graceSeconds));
  }
}
