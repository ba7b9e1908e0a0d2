package dev.featherlock.agent.internal.report;

import dev.featherlock.agent.internal.profile.Stall;
import dev.featherlock.runtime.internal.snapshot.Durations;
import dev.featherlock.runtime.internal.snapshot.SiteCounts;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Something that an operator may want to act on.
 *
 * @param kind part of the JSON format
 * @param subject the name of a lock, or what else this is about
 */
record Finding(String kind, String subject, String text) {
  private static final int MOST_OF_A_KIND = 3;

  /** Blocked time is reported once it reaches this share of the measured time. */
  private static final double BLOCKED_SHARE = 0.005;

  /**
   * A lock is busy once it has both this share of all acquisitions and a minimum number of them.
   */
  private static final double BUSY_SHARE = 0.01;

  private static final long BUSY_COUNT = 10_000;
  private static final long STALL_NANOS = 1_000_000_000;
  private static final double POOR_LOCALITY = 0.75;

  /** The findings of a report, the gravest kind first. */
  static List<Finding> in(Report report) {
    List<Finding> found = new ArrayList<>();
    report.stalls().stream()
        .filter(stall -> stall.deadlock() || stall.longestNanos() >= STALL_NANOS)
        .limit(MOST_OF_A_KIND)
        .forEach(stall -> found.add(stalled(stall)));
    double enough = BLOCKED_SHARE * report.run().measured().toNanos();
    report.contended().stream()
        .filter(lock -> lock.total().blocked().totalNanos() >= enough)
        .limit(MOST_OF_A_KIND)
        .forEach(lock -> found.add(blocked(lock, report)));
    long all = report.total().acquisitions();
    busy(report, all)
        .filter(lock -> lock.staysWithJvm() && 2 * lock.total().jvm() > lock.total().acquisitions())
        .limit(MOST_OF_A_KIND)
        .forEach(lock -> found.add(stayed(lock, all)));
    busy(report, all)
        .filter(lock -> Report.locality(lock.total()).orElse(1) < POOR_LOCALITY)
        .limit(MOST_OF_A_KIND)
        .forEach(lock -> found.add(wandering(lock)));
    if (report.classes().failed() > 0) {
      found.add(
          new Finding(
              "failed",
              "Classes that could not be rewritten",
              Words.count(report.classes().failed())
                  + " in all. Their locking may go uncounted; the agent's warnings name them."));
    }
    return found;
  }

  private static Stream<LockReport> busy(Report report, long all) {
    double enough = Math.max((double) BUSY_COUNT, BUSY_SHARE * all);
    return report.locks().stream().filter(lock -> lock.total().acquisitions() >= enough);
  }

  private static Finding stalled(Stall stall) {
    Stall.Party holder = stall.holder();
    return new Finding(
        stall.deadlock() ? "deadlock" : "stall",
        stall.label(),
        (stall.deadlock() ? "Deadlock: threads wait for each other's locks. " : "")
            + "Waiting now: "
            + Words.count(stall.threads())
            + ", for up to "
            + Words.time(stall.longestNanos())
            + (holder == null ? "." : ". It is held by the thread \"" + holder.name() + "\"."));
  }

  private static String advice(LockReport lock, Report report) {
    if (lock.culprits().isEmpty()) {
      return "Who held it meanwhile was not seen.";
    }
    SiteCounts culprit = lock.culprits().get(0);
    String field = report.fieldOf(culprit);
    return Words.place(culprit.location())
        + " held "
        + (field == null ? "it" : field)
        + " for "
        +
        // A wait that has not ended is in the caused time already.
        Words.time(Math.min(culprit.causedNanos(), lock.total().blocked().totalNanos()))
        + " of that. Do less there while holding it, or split it.";
  }

  private static Finding blocked(LockReport lock, Report report) {
    Durations blocked = lock.total().blocked();
    return new Finding(
        "blocked",
        lock.name(),
        "Threads were blocked for "
            + Words.time(blocked.totalNanos())
            + Words.mark(lock.isSampled())
            + " in all, and up to "
            + Words.time(blocked.maxNanos())
            + " at a time. "
            + advice(lock, report));
  }

  private static Finding stayed(LockReport lock, long all) {
    return new Finding(
        "jvm",
        lock.name(),
        "It has "
            + Words.percent((double) lock.total().acquisitions() / all)
            + " of all acquisitions and stays with the JVM: "
            + lock.reason()
            + ".");
  }

  private static Finding wandering(LockReport lock) {
    return new Finding(
        "locality",
        lock.name(),
        "Owner locality is only "
            + Words.percent(Report.locality(lock.total()))
            + ", so reservation can't help. Batch the work, or give each thread its own object.");
  }
}
