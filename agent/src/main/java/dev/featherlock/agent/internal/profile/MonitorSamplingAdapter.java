package dev.featherlock.agent.internal.profile;

import dev.featherlock.agent.internal.threads.Headroom;
import dev.featherlock.runtime.internal.profile.Profile;
import dev.featherlock.runtime.internal.snapshot.Blocked;
import dev.featherlock.runtime.internal.vm.Threads;
import java.lang.management.LockInfo;
import java.lang.management.ManagementFactory;
import java.lang.management.MonitorInfo;
import java.lang.management.ThreadInfo;
import java.lang.management.ThreadMXBean;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds the threads that are blocked on a monitor and could not say so themselves: inside the JDK,
 * or at a method that is still synchronized. No other class needs {@code java.management}.
 *
 * <p>Where nothing times such a wait, it is taken to have begun and ended halfway between two
 * samples. Most short waits are then missed, and the few that are seen stand for a whole interval,
 * so the sum is right on average.
 */
final class MonitorSamplingAdapter implements WaitSource {
  /** No wait is extended by more than this at either end, however late a sample is. */
  private static final long LONGEST_GUESS_NANOS = 500_000_000;

  /**
   * A thread that was blocked this recently is sampled whatever its state. Otherwise a short wait
   * would have to last through two readings of the state in order to be seen.
   */
  private static final long SUSPECT_NANOS = 1_000_000_000;

  private final boolean attached;
  private final MonitorWaits waits;
  private final BooleanSupplier recording;
  private final Map<Long, Long> lastBlockedNanos = new HashMap<>();
  private Map<Long, Seen> seen = Map.of();
  private List<Ended> unmatched = List.of();
  private long lastNanos = System.nanoTime();

  /**
   * One wait of one thread. The JVM counts how often a thread has blocked, and that count
   * identifies the wait.
   *
   * @param recorded whether the flight recorder was running as it was first seen
   */
  @SuppressWarnings("ArrayRecordComponent") // These records are never compared.
  private record Seen(
      long blocks,
      Blocked blocked,
      String lockName,
      StackTraceElement[] stack,
      long startNanos,
      boolean recorded) {}

  private record Ended(Seen seen, long nanos) {}

  /**
   * Creates the adapter, which samples nothing until it is polled.
   *
   * @param recording whether the flight recorder is timing the waits, so that none need be sampled
   */
  MonitorSamplingAdapter(boolean attached, MonitorWaits waits, BooleanSupplier recording) {
    this.attached = attached;
    this.waits = waits;
    this.recording = recording;
  }

  @Override
  public void prepare() {
    Headroom.require();
    ThreadInfo self = withMonitors(ManagementFactory.getThreadMXBean(), Threads.currentId());
    boolean unused = self != null && Frames.waitsForTheApplication(self.getStackTrace());
  }

  /**
   * Samples every platform thread whose wait is not being recorded. It counts the waits that have
   * ended, and attributes the time since the last sample to the holders that keep a thread waiting.
   */
  @Override
  public synchronized List<Blocked> poll() {
    long now = System.nanoTime();
    long elapsed = now - lastNanos;
    long halfway = now - Math.min(elapsed / 2, LONGEST_GUESS_NANOS);
    Map<Long, Thread> suspects = suspects(now);
    Map<Long, Seen> found = new HashMap<>();
    if (!suspects.isEmpty()) {
      ThreadMXBean jvm = ManagementFactory.getThreadMXBean();
      Map<Long, @Nullable ThreadInfo> holders = new HashMap<>();
      long[] ids = ids(suspects.keySet());
      ThreadInfo[] infos = jvm.getThreadInfo(ids, Frames.MAX_DEPTH);
      // Answers are matched to threads by position, since on JDK 17 the id in an answer is that of
      // an overriding getId.
      for (int i = 0; i < ids.length; i++) {
        ThreadInfo waiter = infos[i];
        LockInfo lock = waiter == null ? null : waiter.getLockInfo();
        Thread thread = suspects.get(ids[i]);

        if (lock != null
            && thread != null
            && waiter.getThreadState() == Thread.State.BLOCKED
            && Frames.waitsForTheApplication(waiter.getStackTrace())) {
          Seen wait = seen(waiter, thread, lock, now, halfway);
          found.put(ids[i], wait);
          lastBlockedNanos.put(ids[i], now);
          long holder = waiter.getLockOwnerId();
          if (holder > 0 && isUnattributed(wait.stack()[0], lock)) {
            if (!holders.containsKey(holder)) {
              holders.put(holder, withMonitors(jvm, holder));
            }
            attribute(
                wait.blocked(),
                holders.get(holder),
                Math.min(elapsed, 2 * LONGEST_GUESS_NANOS + now - wait.blocked().sinceNanos()));
          }
        }
      }
    }
    Map<Long, Seen> before = seen;
    seen = found;
    lastNanos = now;
    countEnded(before, halfway);
    return found.values().stream().map(Seen::blocked).toList();
  }

  private Map<Long, Thread> suspects(long now) {
    lastBlockedNanos.values().removeIf(then -> now - then > SUSPECT_NANOS);
    Set<Long> known = Profile.WAITS.blockedPlatformThreads();
    Map<Long, Thread> suspects = new HashMap<>();
    for (Thread thread : Threads.all()) {
      if (thread == null) {
        continue;
      }
      long id = Threads.idOf(thread);
      if ((Threads.isBlocked(thread) || lastBlockedNanos.containsKey(id)) && !known.contains(id)) {
        suspects.put(id, thread);
      }
    }
    return suspects;
  }

  private Seen seen(ThreadInfo waiter, Thread thread, LockInfo lock, long now, long halfway) {
    Seen before = seen.get(Threads.idOf(thread));
    before = before != null && before.blocks() == waiter.getBlockedCount() ? before : null;
    StackTraceElement[] stack = before != null ? before.stack() : waiter.getStackTrace();
    String name = MonitorWaits.nameOfLock(lock.getClassName(), stack[0]);
    return new Seen(
        waiter.getBlockedCount(),
        new Blocked(
            Profile.WAITS.labelOf(name),
            lock.getIdentityHashCode(),
            thread,
            before != null ? before.blocked().sinceNanos() : now,
            Math.max(0, waiter.getLockOwnerId()),
            false),
        name,
        stack,
        before != null ? before.startNanos() : halfway,
        before != null ? before.recorded() : recording.getAsBoolean());
  }

  /** A wait whose method has yet to report the entry is tried once more, at the next sample. */
  private void countEnded(Map<Long, Seen> before, long endNanos) {
    List<Ended> again = unmatched;
    unmatched = new ArrayList<>();
    for (Ended wait : again) {
      boolean unused = count(wait);
    }
    for (Map.Entry<Long, Seen> each : before.entrySet()) {
      Seen then = each.getValue();
      Seen now = seen.get(each.getKey());
      if ((now == null || now.blocks() != then.blocks())
          && !(then.recorded() && recording.getAsBoolean())) {
        Ended wait = new Ended(then, endNanos - then.startNanos());
        if (!count(wait)) {
          unmatched.add(wait);
        }
      }
    }
  }

  private boolean count(Ended wait) {
    return waits.count(wait.seen().lockName(), wait.seen().stack(), wait.nanos(), true);
  }

  /**
   * The runtime attributes the waits at the application's sites, unless the object is the JDK's.
   */
  private boolean isUnattributed(StackTraceElement top, LockInfo lock) {
    String type = lock.getClassName();
    return attached
        || Frames.isJdk(top)
        || (type.startsWith("java.")
            && !type.equals(Object.class.getName())
            && !type.equals(Class.class.getName()))
        || !waits.hasSite(top);
  }

  private static void attribute(Blocked waiter, @Nullable ThreadInfo holder, long nanos) {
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
      Profile.WAITS.recordObservedHolder(
          waiter.label(), Frames.locationOf(stack[frame]), frame == depth, nanos, stack);
    }
  }

  private static @Nullable ThreadInfo withMonitors(ThreadMXBean jvm, long id) {
    return jvm.getThreadInfo(new long[] {id}, true, false)[0];
  }

  private static long[] ids(Set<Long> ids) {
    long[] all = new long[ids.size()];
    int count = 0;
    for (long id : ids) {
      all[count++] = id;
    }
    return all;
  }
}
