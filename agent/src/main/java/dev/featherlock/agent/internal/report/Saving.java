package dev.featherlock.agent.internal.report;

import dev.featherlock.agent.internal.report.LockReport.Custody;
import dev.featherlock.runtime.internal.config.Settings;
import dev.featherlock.runtime.internal.snapshot.Counts;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Estimates what the agent has saved this run, less what it has cost. That may be below zero. */
record Saving(long gained, Map<String, Long> lost, List<String> doubts) {
  private static final Duration WARM = Duration.ofSeconds(10);

  /** Differences below this share of the time are lost among what the estimate leaves out. */
  private static final double MARGIN = 0.02;

  private static final double IMPLAUSIBLE = 0.5;

  static Saving of(Report report) {
    long gained = 0;
    long checks = 0;
    long counting = 0;
    for (LockReport lock : report.locks()) {
      Counts served = asServed(lock);
      gained += gain(served, report.costs());
      checks += checks(served, report.costs());
      counting += counting(served, report);
    }
    Map<String, Long> lost = new LinkedHashMap<>();
    lost.put("starting", report.spent().starting());
    lost.put("rewriting", report.spent().rewriting());
    lost.put("handshakes", report.spent().handshakes());
    lost.put("checks", checks);
    lost.put("counting", counting);
    return new Saving(gained, lost, doubts(report, gained, sum(lost)));
  }

  /** Estimates the saving of one lock, without the costs that belong to no single lock. */
  static long nanos(LockReport lock, Report report) {
    Counts served = asServed(lock);
    return gain(served, report.costs()) - checks(served, report.costs()) - counting(served, report);
  }

  long nanos() {
    return gained - sum(lost);
  }

  static String method(Report report) {
    Costs costs = report.costs();
    return String.format(
            Locale.ROOT,
            "On this processor an uncontended acquisition and release were timed at %.1f ns on the"
                + " JVM's monitor, %.1f ns with an atomic instruction and %.1f ns when reserved. ",
            costs.jvm(),
            costs.atomic(),
            costs.reserved())
        + (report.isObserving()
            ? "For each lock that could be taken over, a hand-over is priced as atomic and any"
                + " other acquisition as reserved, which is the best case."
            : "Each reserved or atomic acquisition gains the difference from the JVM's monitor.")
        + " Taken off are the agent's start, its rewriting and its handshakes, as they were timed;"
        + " its checks around other acquisitions"
        + (report.isObserving() ? "." : "; and the counting.")
        + " Left out are contention, and what the JIT does with larger methods. Time your"
        + " application to be sure.";
  }

  /** How the acquisitions were served or, if the lock is only observed, how they would be. */
  private static Counts asServed(LockReport lock) {
    Counts counts = lock.total();
    if (lock.custody() != Custody.ELIGIBLE) {
      return counts;
    }
    // A contended acquisition is a hand-over too, and is not among those of the jvm path.
    long handovers = counts.handovers().orElse(counts.acquisitions()) - counts.contended();
    long atomic = Math.max(0, Math.min(handovers, counts.jvm()));
    return new Counts(
        counts.jvm() - atomic,
        atomic,
        counts.nested(),
        counts.contended(),
        0,
        counts.handovers(),
        counts.blocked());
  }

  private static long gain(Counts counts, Costs costs) {
    return Math.round(
        counts.reserved() * (costs.jvm() - costs.reserved())
            + counts.atomic() * (costs.jvm() - costs.atomic()));
  }

  private static long checks(Counts counts, Costs costs) {
    return Math.round((counts.jvm() + counts.nested()) * costs.check());
  }

  private static long counting(Counts counts, Report report) {
    Costs costs = report.costs();
    return report.isObserving()
        ? 0
        : Math.round(
            (counts.acquisitions() - counts.jvm()) * costs.counting()
                + counts.jvm() * costs.profiling());
  }

  private static List<String> doubts(Report report, long gained, long lost) {
    Duration measured = report.run().measured();
    List<String> doubts = new ArrayList<>();
    if (measured.compareTo(WARM) < 0 && !report.run().windowed()) {
      doubts.add("The run is short, and the costs are those of code that the JIT has compiled.");
    }
    if (!report.costs().steady()) {
      doubts.add("The processor was busy while the costs were timed.");
    }
    if (gained > IMPLAUSIBLE * measured.toNanos()) {
      doubts.add("Locks are taken so often that the JIT may well have removed the JVM's.");
    }
    if (report.total().blocked().totalNanos()
        > Math.max((double) gained, MARGIN * measured.toNanos())) {
      doubts.add("Threads were blocked for longer than the gain, and contention is not priced.");
    }
    if (Math.abs(gained - lost) < Math.max(MARGIN * measured.toNanos(), gained / 4.0)) {
      doubts.add("The difference is too small to tell from none.");
    }
    if (!report.isObserving() && !report.agent().algorithm().equals(Settings.ADAPTIVE)) {
      doubts.add("The costs are those of algorithm=adaptive, and the other locks are dearer.");
    }
    return doubts;
  }

  private static long sum(Map<String, Long> nanos) {
    return nanos.values().stream().mapToLong(Long::longValue).sum();
  }
}
