package dev.featherlock.benchmarks.harness;

import dev.featherlock.benchmarks.probe.Probe;
import java.io.IOException;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Runs a row once, in a fresh JVM for each variant, with this JVM's class path. */
public final class Launcher {
  private final Agents agents;
  private final PrintStream log;
  private final String machine = Machine.description();

  /** The log receives the last output of each JVM that fails. */
  public Launcher(Agents agents, PrintStream log) {
    this.agents = agents;
    this.log = log;
  }

  /** Returns a run for each variant, in order, once all their JVMs have ended. */
  public List<Run> launch(Jdk jdk, Row row, Effort effort)
      throws IOException, InterruptedException {
    List<Jvm> jvms = new ArrayList<>();
    try {
      for (Variant variant : row.variants()) {
        Jvm jvm = new Jvm(command(jdk, row, variant), effort.graceSeconds(), log);
        jvms.add(jvm);
        if (!row.timing().inTurns()) {
          jvm.awaitExit(Math.round(1e3 * row.timing().seconds()));
        }
      }
      List<Match.Score> scores = row.timing().inTurns() ? inTurns(jvms, row.timing()) : alone(jvms);
      List<Run> runs = new ArrayList<>();
      for (int i = 0; i < jvms.size(); i++) {
        Jvm jvm = jvms.get(i);
        runs.add(
            new Run(
                jdk.feature(),
                row.name(),
                row.variants().get(i).name(),
                jvm.outcome(),
                figures(jvm, scores.get(i)),
                conditions(jdk, row.timing(), effort)));
      }
      return runs;
    } finally {
      jvms.forEach(Jvm::close);
    }
  }

  private static List<Match.Score> inTurns(List<Jvm> jvms, Timing timing)
      throws InterruptedException {
    for (Jvm jvm : jvms) {
      jvm.awaitChecksum();
    }
    List<Match.Score> scores = Match.play(jvms, timing);
    return jvms.get(0).outcome() == Outcome.OK
        ? scores
        : scores.stream().map(score -> new Match.Score(score.millis(), Double.NaN)).toList();
  }

  /** Each JVM's whole life counts as one turn. */
  private static List<Match.Score> alone(List<Jvm> jvms) {
    List<Double> times =
        jvms.stream()
            .map(jvm -> Double.valueOf(jvm.figures().getOrDefault(Probe.TIME, "NaN")))
            .toList();
    return times.stream().map(time -> new Match.Score(time, times.get(0) / time)).toList();
  }

  private static Map<String, String> figures(Jvm jvm, Match.Score score) {
    Map<String, String> figures = new TreeMap<>(jvm.figures());
    if (Double.isFinite(score.millis())) {
      figures.put(Probe.TIME, Float.toString((float) score.millis()));
    }
    if (Double.isFinite(score.speedUp())) {
      figures.put(Run.SPEED_UP, Float.toString((float) score.speedUp()));
    }
    return figures;
  }

  private List<String> command(Jdk jdk, Row row, Variant variant) {
    List<String> command = new ArrayList<>(List.of(jdk.java().toString()));
    command.addAll(variant.flags().apply(agents));
    command.addAll(List.of("-cp", System.getProperty("java.class.path", "")));
    command.add("-D" + Probe.SECONDS + "=" + row.timing().seconds());
    command.add("-D" + Probe.LAUNCHED + "=" + System.currentTimeMillis());
    command.addAll(row.command());
    return command;
  }

  private String conditions(Jdk jdk, Timing timing, Effort effort) {
    List<String> parts = new ArrayList<>(List.of("JDK " + jdk.version(), machine));
    parts.add(effort.runs() == 1 ? "one run" : "median and range of " + effort.runs() + " runs");
    if (timing.seconds() > 0) {
      parts.add(timing.seconds() + (timing.inTurns() ? " s of warm-up" : " s each"));
    }
    parts.addAll(agents.options());
    return String.join("; ", parts);
  }
}
