package dev.featherlock.benchmarks.harness;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.benchmarks.probe.Probe;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LauncherTest {
  private final ByteArrayOutputStream log = new ByteArrayOutputStream();

  @TempDir Path scratch;

  public static final class Program {
    public static void main(String[] args) throws InterruptedException {
      Probe.reportCount("millis", Probe.warmUp().toMillis());
      Thread.sleep(Long.parseLong(args[0]));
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

  private Run launch(String argument, double graceSeconds) throws Exception {
    Variant variant = new Variant("plain", agents -> List.of());
    Launcher launcher =
        new Launcher(
            new Agents(scratch, List.of(), scratch),
            new PrintStream(log, true, StandardCharsets.UTF_8));
    return launcher.launch(
        Jdk.installed().get(0),
        Row.of("row", List.of(variant), List.of(), Program.class, argument),
        variant,
        new Effort(1, 0.25, graceSeconds));
  }
}
