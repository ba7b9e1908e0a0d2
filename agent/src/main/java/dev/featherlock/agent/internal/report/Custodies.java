package dev.featherlock.agent.internal.report;

import dev.featherlock.agent.internal.report.LockReport.Custody;
import dev.featherlock.instrumentation.internal.eligibility.Verdict;
import dev.featherlock.instrumentation.internal.weave.LoadedClasses;
import dev.featherlock.runtime.internal.profile.Snapshots;
import dev.featherlock.runtime.internal.snapshot.ClassCounts;
import dev.featherlock.runtime.internal.storage.LockedClass;

/** Finds out, in the running JVM, whose lock the objects of a label have, and why. */
final class Custodies {
  /** An object may have this many acquisitions on the JVM's monitor before it is found hot. */
  private static final long WARM_UP = 4096;

  private final LoadedClasses classes;
  private final boolean observing;

  Custodies(LoadedClasses classes, boolean observing) {
    this.classes = classes;
    this.observing = observing;
  }

  LockReport explain(ClassCounts counts) {
    if (counts.label().equals(ClassCounts.OTHER)) {
      return new LockReport(counts, Custody.UNKNOWN, "all classes past the limit on labels");
    }
    Class<?> type = Snapshots.classOf(counts.label()).orElse(null);
    if (type == null && counts.total().acquisitions() == 0) {
      return new LockReport(
          counts, Custody.JVM, "the JDK takes this lock, and only its waits are seen");
    }
    if (type == null) {
      return new LockReport(counts, Custody.UNKNOWN, "its class has been unloaded");
    }
    boolean classLock = counts.label().endsWith(".class") && !counts.label().equals(type.getName());
    if (observing) {
      Verdict verdict = classes.ifNotObserving(type, classLock);
      return verdict.takenOver()
          ? new LockReport(
              counts, Custody.ELIGIBLE, "the agent only observes; it could take it over")
          : new LockReport(counts, Custody.JVM, verdict.reason());
    }
    Verdict verdict = classLock ? classes.ofClassLock(type) : classes.ofInstances(type);
    if (!verdict.takenOver()) {
      return new LockReport(counts, Custody.JVM, verdict.reason());
    }
    boolean handedBack = LockedClass.of(classLock ? Class.class : type).domain.everHandedBack;
    long onJvm = counts.total().jvm();
    if (onJvm == 0
        || (!handedBack && onJvm <= Math.max(WARM_UP, counts.total().acquisitions() / 20))) {
      return new LockReport(counts, Custody.FEATHERLOCK, verdict.reason());
    }
    return new LockReport(
        counts,
        Custody.MIXED,
        handedBack
            ? "objects were handed back, because the JDK or code that cannot be restructured"
                + " locked them, or they were slower with the agent"
            : "the JVM served objects that were not taken over at the time, as before they"
                + " were locked often enough");
  }
}
