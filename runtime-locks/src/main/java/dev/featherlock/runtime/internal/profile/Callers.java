package dev.featherlock.runtime.internal.profile;

import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import java.lang.StackWalker.StackFrame;
import java.util.Iterator;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the nearest frame of the application on the current thread's stack. */
final class Callers implements Function<Stream<StackFrame>, @Nullable Location> {
  private static final ClassLoader PLATFORM = ClassLoader.getPlatformClassLoader();

  private final StackWalker walker =
      StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);
  private final ClassLoader agent;

  Callers(ClassLoader agent) {
    this.agent = agent;
  }

  /**
   * Returns that frame's location. It is null if there is no such frame, as on a pool's idle
   * thread, or if it was the agent that called the JDK.
   */
  @Nullable Location nearest() {
    MonitorEntry entry = MonitorEntry.current();
    if (entry.walking) {
      return null;
    }
    entry.walking = true;
    try {
      return walker.walk(this);
    } finally {
      entry.walking = false;
    }
  }

  @Override
  public @Nullable Location apply(Stream<StackFrame> frames) {
    for (Iterator<StackFrame> each = frames.iterator(); each.hasNext(); ) {
      StackFrame frame = each.next();
      ClassLoader loader = frame.getDeclaringClass().getClassLoader();
      if (loader != null && loader != PLATFORM) {
        Location found =
            new Location(
                frame.getClassName(), frame.getMethodName(), Math.max(0, frame.getLineNumber()));
        return loader == agent ? null : found;
      }
    }
    return null;
  }
}
