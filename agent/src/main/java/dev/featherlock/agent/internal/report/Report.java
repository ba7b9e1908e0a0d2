package dev.featherlock.agent.internal.report;

import dev.featherlock.agent.internal.options.Options;
import dev.featherlock.agent.internal.profile.Stacks;
import dev.featherlock.agent.internal.profile.Stall;
import dev.featherlock.runtime.internal.snapshot.Counts;
import dev.featherlock.runtime.internal.snapshot.SiteCounts;
import dev.featherlock.runtime.internal.snapshot.Snapshot;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * All that a report says, in any format.
 *
 * @param locks the busiest first
 * @param fields the full name of each field that sites read their locks from
 * @param notes what limits these figures
 */
record Report(
    Run run,
    Snapshot.Info agent,
    Snapshot.Outcomes classes,
    List<LockReport> locks,
    List<Stall> stalls,
    Stacks stacks,
    Map<String, String> fields,
    Costs costs,
    Spent spent,
    List<String> notes) {

  Report {
    locks =
        locks.stream()
            .sorted(Comparator.comparingLong(lock -> -lock.total().acquisitions()))
            .toList();
  }

  /**
   * Which JVM was measured, and when.
   *
   * @param program the main class or jar, without arguments, which may be secret
   * @param windowed whether the figures are those of some seconds, and not all since the start
   */
  record Run(
      String program,
      long pid,
      String javaVersion,
      boolean attached,
      Instant writtenAt,
      Duration measured,
      boolean windowed) {}

  /** The field that a site reads its lock from, or null. */
  @Nullable String fieldOf(SiteCounts site) {
    String field = site.location().field();
    return field == null ? null : fields.get(field);
  }

  boolean isObserving() {
    return agent.algorithm().equals(Options.OBSERVE);
  }

  Counts total() {
    return locks.stream().map(LockReport::total).reduce(Counts::plus).orElse(Counts.NONE);
  }

  /** Whether any of the blocked time is an estimate from samples. */
  boolean isSampled() {
    return locks.stream().anyMatch(LockReport::isSampled);
  }

  /** Returns the owner locality of the locks whose hand-overs are known. */
  OptionalDouble locality() {
    return locality(
        locks.stream()
            .map(LockReport::total)
            .filter(counts -> counts.handovers().isPresent())
            .reduce(Counts::plus)
            .orElse(Counts.NONE));
  }

  /** The share of acquisitions that were no hand-over, if that is known. */
  static OptionalDouble locality(Counts counts) {
    return counts.handovers().isEmpty() || counts.acquisitions() == 0
        ? OptionalDouble.empty()
        : OptionalDouble.of(
            Math.max(0, 1 - (double) counts.handovers().getAsLong() / counts.acquisitions()));
  }

  /** The locks that anybody was blocked on, the longest first. */
  List<LockReport> contended() {
    return locks.stream()
        .filter(lock -> lock.total().blocked().count() > 0)
        .sorted(Comparator.comparingLong(lock -> -lock.total().blocked().totalNanos()))
        .toList();
  }
}
