package dev.featherlock.agent.internal.profile;

import dev.featherlock.agent.internal.threads.Daemons;
import dev.featherlock.runtime.internal.metrics.JdkWaits;
import dev.featherlock.runtime.internal.snapshot.Blocked;
import dev.featherlock.runtime.internal.vm.Threads;
import java.lang.management.LockInfo;
import java.lang.management.ManagementFactory;
import java.lang.management.MonitorInfo;
import java.lang.management.ThreadInfo;
import java.lang.management.ThreadMXBean;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds the threads that are blocked on a monitor and could not say so themselves: inside the JDK,
 * or at a method that is still synchronized. No other class needs {@code java.management}.
 */
final class MonitorScan {
  private final boolean attached;
  private Map<Long, Seen> seen = Map.of();
  private long lastNanos = System.nanoTime();

  /** The JVM counts a thread's blocks, so one count is one wait. */
  private record Seen(long blocks, Blocked blocked) {}

  MonitorScan(boolean attached) {
    this.attached = attached;
  }

  /** Loads what the first look would, so that it is not late for a short wait. */
  static void prepare() {
    ThreadInfo self = withMonitors(ManagementFactory.getThreadMXBean(), Threads.currentId());
    boolean unused = self != null && waitsForTheApplication(self);
  }

  /**
   * Looks at every thread, and charges the time since the last look to those who keep one waiting.
   *
   * @param known the ids of threads whose waits the runtime knows of
   */
  synchronized List<Blocked> look(Set<Long> known) {
    long now = System.nanoTime();
    long elapsed = now - lastNanos;
    lastNanos = now;
    Map<Long, Thread> suspects = new HashMap<>();
    for (Thread thread : allThreads()) {
      if (thread.getState() == Thread.State.BLOCKED && !known.contains(Threads.idOf(thread))) {
        suspects.put(Threads.idOf(thread), thread);
      }
    }
    Map<Long, Seen> found = new HashMap<>();
    if (!suspects.isEmpty()) {
      ThreadMXBean jvm = ManagementFactory.getThreadMXBean();
      Map<Long, @Nullable ThreadInfo> holders = new HashMap<>();
      for (ThreadInfo waiter : jvm.getThreadInfo(ids(suspects.keySet()), Frames.MAX_DEPTH)) {
        LockInfo lock = waiter == null ? null : waiter.getLockInfo();
        Thread thread = waiter == null ? null : suspects.get(waiter.getThreadId());
        if (lock != null && thread != null && waitsForTheApplication(waiter)) {
          Seen wait = seen(waiter, thread, lock, now);
          found.put(waiter.getThreadId(), wait);
          long holder = waiter.getLockOwnerId();
          if (holder > 0 && isUnbilled(waiter.getStackTrace()[0], lock)) {
            charge(
                wait.blocked(),
                holders.computeIfAbsent(holder, id -> withMonitors(jvm, id)),
                elapsed);
          }
        }
      }
    }
    seen = found;
    return found.values().stream().map(Seen::blocked).toList();
  }

  /** To get a monitor back after {@code wait} is no blocked time, at any sort of lock. */
  private static boolean waitsForTheApplication(ThreadInfo waiter) {
    StackTraceElement[] stack = waiter.getStackTrace();
    return waiter.getThreadState() == Thread.State.BLOCKED
        && Frames.nearestApplication(stack, 0) >= 0
        && !stack[0].getClassName().equals(Object.class.getName())
        && !Frames.isAgents(stack[0])
        && !Frames.isOwnWork(stack);
  }

  private Seen seen(ThreadInfo waiter, Thread thread, LockInfo lock, long now) {
    Seen before = seen.get(waiter.getThreadId());
    boolean same = before != null && before.blocks() == waiter.getBlockedCount();
    return new Seen(
        waiter.getBlockedCount(),
        new Blocked(
            JdkWaits.labelOf(JdkMonitors.nameOfLock(lock.getClassName(), waiter.getStackTrace())),
            lock.getIdentityHashCode(),
            thread,
            before != null && same ? before.blocked().sinceNanos() : now,
            Math.max(0, waiter.getLockOwnerId()),
            false));
  }

  /** The runtime bills the waits at the application's blocks, unless the object is the JDK's. */
  private boolean isUnbilled(StackTraceElement top, LockInfo lock) {
    String type = lock.getClassName();
    return attached
        || Frames.isJdk(top)
        || (type.startsWith("java.") && !type.matches("java.lang.(Object|Class)"));
  }

  private static void charge(Blocked waiter, @Nullable ThreadInfo holder, long nanos) {
    if (holder == null) {
      return;
    }
    int depth = -1;
    for (MonitorInfo held : holder.getLockedMonitors()) {
      if (held.getIdentityHashCode() == waiter.lockHash()) {
        depth = Math.max(depth, held.getLockedStackDepth());
      }
    }
    StackTraceElement[] stack = holder.getStackTrace();
    int frame = depth < 0 ? -1 : Frames.nearestApplication(stack, depth);
    if (frame >= 0) {
      JdkWaits.caused(
          waiter.label(), Frames.locationOf(stack[frame]), frame == depth, nanos, stack);
    }
  }

  private static @Nullable ThreadInfo withMonitors(ThreadMXBean jvm, long id) {
    return jvm.getThreadInfo(new long[] {id}, true, false)[0];
  }

  private static long[] ids(Set<Long> ids) {
    return ids.stream().mapToLong(Long::longValue).toArray();
  }

  private static List<Thread> allThreads() {
    ThreadGroup root = Daemons.rootGroup();
    Thread[] all = new Thread[2 * root.activeCount()];
    return Arrays.asList(all).subList(0, root.enumerate(all));
  }
}
