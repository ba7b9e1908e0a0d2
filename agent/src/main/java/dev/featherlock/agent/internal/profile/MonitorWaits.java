package dev.featherlock.agent.internal.profile;

import dev.featherlock.runtime.internal.metrics.JdkWaits;
import dev.featherlock.runtime.internal.metrics.LateContention;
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
  private final boolean attached;

  /** By class, method and line. The JDK's lines never change sides. */
  private final Map<String, Boolean> jdkLines = new ConcurrentHashMap<>();

  MonitorWaits(boolean attached) {
    this.attached = attached;
  }

  /**
   * The JVM does not say which class's lock it is; a static method at the top of a stack does. The
   * JDK's plain objects, such as those for loading classes, go by the class that locks them.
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
    if (!Frames.isJdk(frame)) {
      return hasSite(at);
    }
    String line = at.className() + ';' + at.methodName() + ';' + at.line();
    Boolean known = jdkLines.get(line);
    if (known == null) {
      known = hasSite(at);
      jdkLines.put(line, known);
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
      JdkWaits.blocked(lockName, place, nanos, sampled, stack);
      return true;
    }
    return !attached || LateContention.blocked(place, lockName, nanos, sampled, stack);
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
