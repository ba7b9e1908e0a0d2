package dev.featherlock.agent.internal.report;

import dev.featherlock.runtime.internal.snapshot.ClassCounts;
import dev.featherlock.runtime.internal.snapshot.Counts;
import dev.featherlock.runtime.internal.snapshot.SiteCounts;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/**
 * The locks of one class.
 *
 * @param total the sum over the sites
 * @param reason why they are in this custody, in words for users
 */
record LockReport(ClassCounts counts, Counts total, Custody custody, String reason) {
  /** Whose lock the objects have. The names are part of the JSON format. */
  enum Custody {
    FEATHERLOCK,
    /** The class is taken over, but the JVM served some of its objects. */
    MIXED,
    /** The objects have the JVM's monitor only because the agent merely observes. */
    ELIGIBLE,
    JVM,
    UNKNOWN;

    String word() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  LockReport(ClassCounts counts, Custody custody, String reason) {
    this(counts, counts.total(), custody, reason);
  }

  String name() {
    return counts.label();
  }

  /** Whether an algorithm does not, or would not, serve all of these locks. */
  boolean staysWithJvm() {
    return custody == Custody.JVM || custody == Custody.MIXED;
  }

  /** Whether any of the blocked time is an estimate from samples. */
  boolean isSampled() {
    return counts.sites().stream().anyMatch(SiteCounts::isBlockedSampled);
  }

  List<SiteCounts> sitesByAcquisitions() {
    return counts.sites().stream()
        .sorted(Comparator.comparingLong(site -> -site.counts().acquisitions()))
        .toList();
  }

  /** The places that have kept threads waiting, the longest first. */
  List<SiteCounts> culprits() {
    return counts.sites().stream()
        .filter(site -> site.causedNanos() > 0)
        .sorted(Comparator.comparingLong(site -> -site.causedNanos()))
        .toList();
  }

  List<SiteCounts> sitesByBlockedTime() {
    return counts.sites().stream()
        .filter(site -> site.counts().blocked().count() > 0)
        .sorted(Comparator.comparingLong(site -> -site.counts().blocked().totalNanos()))
        .toList();
  }
}
