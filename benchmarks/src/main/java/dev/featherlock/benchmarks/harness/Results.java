package dev.featherlock.benchmarks.harness;

import dev.featherlock.benchmarks.probe.Median;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Some runs, with the queries that tables need. One bad run voids the figures of its cell. */
public record Results(List<Run> runs) {
  /** No runs at all. */
  public static final Results NONE = new Results(List.of());

  /** These results, with newer runs in place of all older ones of the same cells. */
  public Results updatedWith(Results newer) {
    Stream<Run> kept =
        runs.stream().filter(run -> newer.runs.stream().noneMatch(run::isOfSameCellAs));
    return new Results(Stream.concat(kept, newer.runs.stream()).toList());
  }

  /** The major versions that were measured, oldest first. */
  public List<Integer> jdks() {
    return runs.stream().map(Run::jdk).distinct().sorted().toList();
  }

  /** The runs on one major version. */
  public Results ofJdk(int feature) {
    return where(run -> run.jdk() == feature);
  }

  /** The runs of one program under one variant. */
  public Results cell(String row, String variant) {
    return where(run -> run.row().equals(row) && run.variant().equals(variant));
  }

  /** Whether a program was run. */
  public boolean hasRow(String row) {
    return runs.stream().anyMatch(run -> run.row().equals(row));
  }

  /** Whether a variant was run. */
  public boolean hasVariant(String variant) {
    return runs.stream().anyMatch(run -> run.variant().equals(variant));
  }

  /** What went wrong first, if anything did. */
  public Optional<Outcome> trouble() {
    return runs.stream().map(Run::outcome).filter(outcome -> outcome != Outcome.OK).findFirst();
  }

  /** Whether a run failed or computed a wrong result. Being too slow is neither. */
  public boolean hasErrors() {
    return runs.stream()
        .anyMatch(
            run -> run.outcome() == Outcome.FAILED || run.outcome() == Outcome.WRONG_CHECKSUM);
  }

  /** One figure of every run, in ascending order. */
  public List<Double> values(String figure) {
    if (trouble().isPresent()) {
      return List.of();
    }
    return runs.stream()
        .flatMap(run -> Stream.ofNullable(run.figures().get(figure)))
        .map(Double::valueOf)
        .sorted()
        .toList();
  }

  /** The median of a figure, or NaN if there is none. */
  public double median(String figure) {
    return Median.of(values(figure));
  }

  private Results where(Predicate<Run> test) {
    return new Results(runs.stream().filter(test).toList());
  }
}
