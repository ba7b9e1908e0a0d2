package dev.featherlock.agent.internal.profile;

import dev.featherlock.runtime.internal.profile.Snapshots;
import dev.featherlock.runtime.internal.snapshot.SiteCounts;
import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import dev.featherlock.runtime.internal.storage.Site;
import dev.featherlock.runtime.internal.storage.Sites;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Makes stack frames and sites, and reads what the profiler has recorded. The profiler's counters
 * last as long as the JVM, so each test uses a label of its own.
 */
final class Fixtures {
  private Fixtures() {}

  static StackTraceElement application(String method, int line) {
    return new StackTraceElement("shop.Till", method, null, line);
  }

  static StackTraceElement jdk(String className, String method) {
    return new StackTraceElement(null, "java.base", null, className, method, null, 1);
  }

  /** Returns a frame of a class whose name is given without {@code dev.featherlock}. */
  static StackTraceElement agent(String className) {
    return new StackTraceElement("dev.featherlock." + className, "run", null, 1);
  }

  static StackTraceElement[] stack(StackTraceElement... fromTheTop) {
    return fromTheTop;
  }

  /** Registers a site on the line of a frame, and returns its number. */
  static int register(StackTraceElement frame) {
    Site site =
        new Site(
            frame.getClassName(),
            frame.getMethodName(),
            frame.getLineNumber(),
            "java.lang.Object",
            null,
            !Frames.isJdk(frame));
    return Sites.register(null, site, Sites.ANY);
  }

  static List<SiteCounts> sitesOf(String label) {
    return Snapshots.take(label::equals).locks().stream()
        .flatMap(lock -> lock.sites().stream())
        .toList();
  }

  /** Returns the blocked time that each place has under a label. */
  static Map<Location, Long> blockedNanosAt(String label) {
    Map<Location, Long> nanos = new HashMap<>();
    sitesOf(label)
        .forEach(site -> nanos.put(site.location(), site.counts().blocked().totalNanos()));
    return nanos;
  }
}
