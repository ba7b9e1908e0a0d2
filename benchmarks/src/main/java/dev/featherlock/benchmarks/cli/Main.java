package dev.featherlock.benchmarks.cli;

import dev.featherlock.benchmarks.cli.Selection.Job;
import dev.featherlock.benchmarks.experiments.Experiment;
import dev.featherlock.benchmarks.experiments.Experiments;
import dev.featherlock.benchmarks.harness.Jdk;
import dev.featherlock.benchmarks.harness.Results;
import dev.featherlock.benchmarks.harness.ResultsFile;
import dev.featherlock.benchmarks.report.MarkedDocument;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ScopeType;

/** The commands of {@code benchmarks/run}. */
@Command(
    name = "benchmarks/run",
    description = "Measures Featherlock against the JVM's own locks.",
    subcommands = MultiLevelComparison.class)
public final class Main {
  static final Path ROOT = Path.of(System.getProperty("benchmark.root", "."));

  private static final String ALL = "all";

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(
      names = "--results",
      paramLabel = "FOLDER",
      scope = ScopeType.INHERIT,
      description = "Where results are kept (benchmarks/results).")
  Path results = ROOT.resolve("benchmarks/results");

  private Main() {}

  /** Exits with 1 if a measured JVM failed or was wrong, and with 2 for bad input. */
  public static void main(String[] args) {
    CommandLine commands = new CommandLine(new Main()).setCaseInsensitiveEnumValuesAllowed(true);
    commands.setExecutionExceptionHandler(
        (error, command, parsed) -> {
          if (!(error instanceof IllegalArgumentException || error instanceof IOException)) {
            throw error;
          }
          System.err.println(
              "benchmarks/run: " + (error instanceof IOException ? error : error.getMessage()));
          return ExitCode.USAGE;
        });
    System.exit(commands.execute(args));
  }

  static ResultsFile resultsOf(Experiment experiment, Path folder) {
    return new ResultsFile(folder.resolve(experiment.name() + ".csv"));
  }

  @Command(description = "Compare a few workloads in under a minute. Saves nothing.")
  int quick(@Mixin Bench bench) throws IOException, InterruptedException {
    return bench.run(List.of(Experiments.quick()), null) ? ExitCode.OK : ExitCode.SOFTWARE;
  }

  @Command(description = "Run experiments, and save each row as it finishes.")
  int measure(
      @Mixin Bench bench,
      @Parameters(
              arity = "1..*",
              paramLabel = "EXPERIMENT",
              description = "Names from 'list', or 'all'.")
          List<String> names)
      throws IOException, InterruptedException {
    List<Experiment> all = Experiments.all();
    List<String> resolved =
        names.stream().map(name -> Experiments.ALIASES.getOrDefault(name, name)).toList();
    Selection.requireKnown(
        "experiment", resolved, Stream.concat(all.stream().map(Experiment::name), Stream.of(ALL)));
    List<Experiment> chosen =
        resolved.stream()
            .flatMap(
                name ->
                    all.stream()
                        .filter(experiment -> name.equals(ALL) || name.equals(experiment.name())))
            .distinct()
            .toList();
    return bench.run(chosen, results) ? ExitCode.OK : ExitCode.SOFTWARE;
  }

  @Command(description = "List the experiments, and roughly how long each would take.")
  void list(@Mixin Selection selection) {
    selection.check(Experiments.all());
    List<Jdk> installed = Jdk.installed();
    for (Experiment experiment : Experiments.all()) {
      List<Job> jobs = selection.jobs(experiment, installed);
      System.out.printf(
          "%-11s %4d JVMs, about %4.0f s  %s%n",
          experiment.name(),
          jobs.stream().mapToInt(Job::launches).sum(),
          jobs.stream().mapToDouble(Job::estimatedSeconds).sum(),
          experiment.purpose());
    }
    installed.forEach(jdk -> System.out.println("JDK " + jdk.version() + " in " + jdk.home()));
  }

  @Command(description = "Write the saved results into the documents, as tables and charts.")
  void docs(
      @Option(
              names = "--docs",
              paramLabel = "FOLDER",
              description = "Where the documents are (docs).")
          @Nullable Path docs)
      throws IOException {
    Path folder = Objects.requireNonNullElse(docs, ROOT.resolve("docs"));
    for (Experiment experiment : Experiments.all()) {
      Results saved = resultsOf(experiment, results).load();
      String document = experiment.scope().document();
      experiment
          .present(saved)
          .writeTo(new MarkedDocument(folder.resolve(document)), experiment.name());
      System.out.printf(
          "%-20s %3d runs into %s%n", experiment.name(), saved.runs().size(), document);
    }
  }
}
