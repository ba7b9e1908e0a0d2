package dev.featherlock.benchmarks.cli;

import dev.featherlock.benchmarks.cli.Selection.Job;
import dev.featherlock.benchmarks.experiments.Experiment;
import dev.featherlock.benchmarks.harness.Agents;
import dev.featherlock.benchmarks.harness.Jdk;
import dev.featherlock.benchmarks.harness.Launcher;
import dev.featherlock.benchmarks.harness.Repeater;
import dev.featherlock.benchmarks.harness.Results;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Runs the selected part of some experiments, with progress, and prints their tables. */
final class Bench {
  @Mixin Selection selection = new Selection();

  @Option(
      names = "--agent",
      paramLabel = "JAR",
      description = "Measure this jar in place of the one just built.")
  Path agent = Main.ROOT.resolve("agent/target/featherlock-agent.jar");

  @Option(
      names = "-D",
      paramLabel = "KEY=VALUE",
      description = "A system property for the JVMs that run Featherlock.")
  Map<String, String> properties = new LinkedHashMap<>();

  /** Saves each row as it finishes, if given a folder. Returns whether all results were right. */
  boolean run(List<Experiment> experiments, @Nullable Path folder)
      throws IOException, InterruptedException {
    selection.check(experiments);
    List<Jdk> installed = Jdk.installed();
    int planned =
        experiments.stream()
            .flatMap(experiment -> selection.jobs(experiment, installed).stream())
            .mapToInt(job -> job.effort().runs())
            .sum();
    List<String> options =
        properties.entrySet().stream()
            .map(entry -> "-D" + entry.getKey() + "=" + entry.getValue())
            .toList();
    Path scratch = Files.createDirectories(Main.ROOT.resolve("benchmarks/target/scratch"));
    Launcher launcher = new Launcher(new Agents(agent, options, scratch), System.err);
    Repeater repeater = new Repeater(launcher::launch, planned, System.err);

    boolean right = true;
    for (Experiment experiment : experiments) {
      Results results = Results.NONE;
      for (Job job : selection.jobs(experiment, installed)) {
        Results row = repeater.measure(job.jdk(), job.row(), job.effort());
        results = results.updatedWith(row);
        if (folder != null) {
          Main.resultsOf(experiment, folder).update(row);
        }
      }
      if (!results.runs().isEmpty()) {
        System.out.printf(
            "%n## %s: %s%n%n%s%n",
            experiment.name(), experiment.purpose(), experiment.present(results).toText());
      }
      right &= !results.hasErrors();
    }
    return right;
  }
}
