package dev.featherlock.benchmarks.experiments;

import dev.featherlock.benchmarks.harness.Effort;
import dev.featherlock.benchmarks.harness.Jdk;
import dev.featherlock.benchmarks.harness.Results;
import dev.featherlock.benchmarks.harness.Row;
import dev.featherlock.benchmarks.harness.Run;
import dev.featherlock.benchmarks.report.Section;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * A question, the runs that answer it, and the way to show the answer.
 *
 * @param name its name on the command line, of its results file, and of its place in a document
 * @param purpose what it measures, in a few words
 * @param scope where it is published and what it runs on
 * @param effort the runs it gets unless told otherwise
 * @param rows the programs that it runs unless told otherwise
 * @param extraRows the programs that it runs only when they are named
 * @param view how the results of one JDK are shown
 */
public record Experiment(
    String name,
    String purpose,
    Scope scope,
    Effort effort,
    List<Row> rows,
    List<Row> extraRows,
    View view) {
  /** Where an experiment is published, and whether it runs on a second JDK by default. */
  public enum Scope {
    HEADLINE("performance.md", true),
    DETAIL("performance.md", false),
    ALGORITHMS("algorithms.md", false);

    private final String document;
    private final boolean bothJdks;

    Scope(String document, boolean bothJdks) {
      this.document = document;
      this.bothJdks = bothJdks;
    }

    /** The name of the file under {@code docs}. */
    public String document() {
      return document;
    }

    /** The JDKs to run on unless told otherwise: the oldest, and perhaps the newest. */
    public List<Jdk> chooseFrom(List<Jdk> installed) {
      Comparator<Jdk> byAge = Comparator.comparingInt(Jdk::feature);
      return Stream.concat(
              installed.stream().min(byAge).stream(), installed.stream().max(byAge).stream())
          .distinct()
          .limit(bothJdks ? 2 : 1)
          .toList();
    }
  }

  /** Turns results into tables and charts. */
  interface View {
    void show(Sheet sheet, Section section);
  }

  Experiment(String name, String purpose, Scope scope, Effort effort, List<Row> rows, View view) {
    this(name, purpose, scope, effort, rows, List.of(), view);
  }

  /** The default rows and then the extra ones. */
  public List<Row> allRows() {
    return Stream.concat(rows.stream(), extraRows.stream()).toList();
  }

  /** The results of each JDK, and the conditions under which they were taken. */
  public Section present(Results results) {
    Section section = new Section();
    if (results.runs().isEmpty()) {
      section.add("Not measured yet: run `benchmarks/run measure " + name + "`.");
    }
    for (int jdk : results.jdks()) {
      Results ofJdk = results.ofJdk(jdk);
      if (results.jdks().size() > 1) {
        section.add("**JDK " + jdk + "**");
      }
      view.show(new Sheet(name, jdk, allRows(), ofJdk), section);
      ofJdk.runs().stream()
          .map(Run::conditions)
          .distinct()
          .forEach(conditions -> section.add("*" + conditions + ".*"));
    }
    return section;
  }
}
