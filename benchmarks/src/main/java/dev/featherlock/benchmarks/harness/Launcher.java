package dev.featherlock.benchmarks.harness;

import dev.featherlock.benchmarks.probe.Probe;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Runs one program in a fresh JVM with this JVM's class path, and collects its figures. */
public final class Launcher {
  private static final int LINES_OF_A_FAILURE = 25;

  private final Agents agents;
  private final PrintStream log;
  private final String machine = Machine.description();

  /** The log receives the last output of each JVM that fails. */
  public Launcher(Agents agents, PrintStream log) {
    this.agents = agents;
    this.log = log;
  }

  /** Runs a cell once, for no longer than the effort allows. */
  public Run launch(Jdk jdk, Row row, Variant variant, Effort effort)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(List.of(jdk.java().toString()));
    command.addAll(variant.flags().apply(agents));
    command.addAll(List.of("-cp", System.getProperty("java.class.path", "")));
    command.add("-D" + Probe.SECONDS + "=" + effort.seconds());
    command.add("-D" + Probe.LAUNCHED + "=" + System.currentTimeMillis());
    command.addAll(row.command());

    Path output = Files.createTempFile(agents.scratch(), "output", ".txt");
    try {
      Outcome outcome = await(command, output, effort);
      List<String> lines =
          new String(Files.readAllBytes(output), StandardCharsets.UTF_8).lines().toList();
      if (outcome == Outcome.FAILED) {
        lines.stream().skip(Math.max(0, lines.size() - LINES_OF_A_FAILURE)).forEach(log::println);
      }
      Map<String, String> figures =
          Run.parseFigures(
              lines.stream()
                  .filter(line -> line.startsWith(Probe.PREFIX))
                  .map(line -> line.substring(Probe.PREFIX.length())));
      return new Run(
          jdk.feature(), row.name(), variant.name(), outcome, figures, conditions(jdk, effort));
    } finally {
      Files.delete(output);
    }
  }

  private static Outcome await(List<String> command, Path output, Effort effort)
      throws IOException, InterruptedException {
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(output.toFile());
    // Settings in the environment would change the measurement without showing in its results.
    builder.environment().keySet().removeIf(name -> name.startsWith("FEATHERLOCK_"));
    Process jvm = builder.start();
    try {
      if (!jvm.waitFor(effort.timeoutMillis(), TimeUnit.MILLISECONDS)) {
        return Outcome.TIMED_OUT;
      }
      return jvm.exitValue() == 0 ? Outcome.OK : Outcome.FAILED;
    } finally {
      jvm.destroyForcibly().waitFor();
    }
  }

  private String conditions(Jdk jdk, Effort effort) {
    List<String> parts = new ArrayList<>(List.of("JDK " + jdk.version(), machine));
    parts.add(effort.runs() == 1 ? "one run" : "median of " + effort.runs() + " runs");
    if (effort.seconds() > 0) {
      parts.add("--seconds " + effort.seconds());
    }
    parts.addAll(agents.options());
    return String.join("; ", parts);
  }
}
