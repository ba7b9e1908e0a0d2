package dev.featherlock.agent.internal.profile;

import dev.featherlock.runtime.internal.profile.Profile;
import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import dev.featherlock.runtime.internal.storage.Site;
import dev.featherlock.runtime.internal.storage.Sites;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Counts the waits for monitors that are seen from outside, by sampling or by the flight recorder.
 *
 * <p>One rule keeps a wait from being counted twice: a line that has a site times itself, and any
 * other line is measured from outside. The exception is a synchronized method after an attach,
 * whose site counts the entry but cannot time it.
 */
final class MonitorWaits {
  private static final int MAX_LINES = 8192;

  private final boolean attached;

  /** Whether a line has a site, by class, method and line. */
  private final Map<String, Boolean> lines = new ConcurrentHashMap<>();

  MonitorWaits(boolean attached) {
    this.attached = attached;
  }

  /**
   * Returns the label of a lock. The JVM does not say which class a class lock belongs to, so that
   * is taken from the top frame. The JDK's plain objects, such as those for loading classes, are
   * named after the class that locks them.
   */
  static String nameOfLock(String className, StackTraceElement top) {
    if (className.equals(Class.class.getName())) {
      return top.getClassName() + ".class";
    }
    boolean jdksOwn = className.equals(Object.class.getName()) && Frames.isJdk(top);
    return jdksOwn ? top.getClassName() : className;
  }

  /** Whether the rewriter has put a site on the line of this frame. */
  boolean hasSite(StackTraceElement frame) {
    Location at = Frames.locationOf(frame);
    String line = at.className() + ';' + at.methodName() + ';' + at.line();
    Boolean known = lines.get(line);
    if (known == null) {
      known = hasSite(at);
      if (lines.size() >= MAX_LINES) {
        lines.clear();
      }
      // After an attach, a line of the application may yet get a site.
      if (known || Frames.isJdk(frame)) {
        lines.put(line, known);
      }
    }
    return known;
  }

  /**
   * Counts a wait that has ended, unless its site has. The stack must be {@linkplain
   * Frames#waitsForTheApplication the application's}.
   *
   * @return false if the wait may belong to an entry that its method has yet to report
   */
  boolean count(String lockName, StackTraceElement[] stack, long nanos, boolean sampled) {
    Location place = Frames.locationOf(stack[Frames.nearestApplication(stack, 0)]);
    if (!hasSite(stack[0])) {
      Profile.WAITS.recordObserved(lockName, place, nanos, sampled, stack);
      return true;
    }
    return !attached || Profile.UNDECIDED.recordWait(place, lockName, nanos, sampled, stack);
  }

  private static boolean hasSite(Location at) {
    for (Site site : Sites.in(at.className(), at.methodName())) {
      if (site.line == at.line()) {
        return true;
      }
    }
    return false;
  }
}
