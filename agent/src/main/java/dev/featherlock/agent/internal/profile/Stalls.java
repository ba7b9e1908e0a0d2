package dev.featherlock.agent.internal.profile;

import dev.featherlock.runtime.internal.config.Settings;
import dev.featherlock.runtime.internal.snapshot.Blocked;
import dev.featherlock.runtime.internal.snapshot.BlockedThreads;
import dev.featherlock.runtime.internal.vm.Threads;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Groups the threads that are blocked at one moment by their locks, and finds deadlocks. */
final class Stalls {
  private static final int MAX_STALLS = 20;
  private static final int MAX_WAITERS = 50;
  private static final int WAITERS_WITH_STACKS = 3;

  /** Threads are read one by one, so only waits that outlast the reading can make a cycle. */
  private static final long DEADLOCK_NANOS = 200_000_000;

  private final List<Blocked> blocked;
  private final long now = System.nanoTime();
  private final Set<Long> deadlocked;

  private record Lock(String label, int hash) {}

  Stalls(List<Blocked> blocked) {
    this.blocked = blocked;
    deadlocked = findCycles();
  }

  Map<String, BlockedThreads> blockedThreads() {
    Map<String, BlockedThreads> byLabel = new HashMap<>();
    for (Blocked each : blocked) {
      BlockedThreads one = new BlockedThreads(1, nanosOf(each), isDeadlocked(each) ? 1 : 0);
      byLabel.merge(each.label(), one, BlockedThreads::plus);
    }
    return byLabel;
  }

  /**
   * Lists the deadlocks first, and then the longest stalls. This briefly stops each thread whose
   * stack it shows.
   */
  List<Stall> describe() {
    return blocked.stream()
        .collect(Collectors.groupingBy(each -> new Lock(each.label(), each.lockHash())))
        .values()
        .stream()
        .map(this::longestFirst)
        .sorted(
            Comparator.<List<Blocked>, Boolean>comparing(waiters -> !isDeadlock(waiters))
                .thenComparingLong(waiters -> -nanosOf(waiters.get(0))))
        .limit(MAX_STALLS)
        .map(this::describe)
        .toList();
  }

  /**
   * Returns a thread's stack, or an empty one if asking for it would run the application's code.
   */
  static StackTraceElement[] stackOf(Thread thread) {
    return Settings.isInspectable(thread.getClass())
        ? thread.getStackTrace()
        : new StackTraceElement[0];
  }

  private List<Blocked> longestFirst(List<Blocked> waiters) {
    return waiters.stream().sorted(Comparator.comparingLong(each -> -nanosOf(each))).toList();
  }

  private Stall describe(List<Blocked> waiters) {
    List<Stall.Party> listed = new ArrayList<>();
    for (Blocked each : waiters.subList(0, Math.min(waiters.size(), MAX_WAITERS))) {
      listed.add(party(each.thread(), nanosOf(each), listed.size() < WAITERS_WITH_STACKS));
    }
    Blocked first = waiters.get(0);
    Thread holder = first.holderId() == idOf(first) ? null : Threads.find(first.holderId());
    return new Stall(
        first.label(),
        holder == null ? null : party(holder, 0, true),
        waiters.size(),
        listed,
        isDeadlock(waiters));
  }

  private static Stall.Party party(Thread thread, long nanos, boolean withStack) {
    List<String> stack =
        withStack ? Frames.visible(stackOf(thread)).stream().map(Stalls::text).toList() : List.of();
    return new Stall.Party(thread.getName(), Threads.idOf(thread), nanos, stack);
  }

  private static String text(StackTraceElement frame) {
    int line = frame.getLineNumber();
    return frame.getClassName() + "." + frame.getMethodName() + (line > 0 ? ":" + line : "");
  }

  /**
   * Each thread waits for at most one other, so a walk from any of them meets at most one cycle.
   */
  private Set<Long> findCycles() {
    Map<Long, Long> waitsFor = new HashMap<>();
    for (Blocked each : blocked) {
      if (!each.timed() && nanosOf(each) >= DEADLOCK_NANOS && each.holderId() != idOf(each)) {
        waitsFor.put(idOf(each), each.holderId());
      }
    }
    Set<Long> inCycles = new HashSet<>();
    for (long start : List.copyOf(waitsFor.keySet())) {
      List<Long> walk = new ArrayList<>();
      long at = start;
      for (Long next; (next = waitsFor.remove(at)) != null; at = next) {
        walk.add(at);
      }
      if (walk.contains(at)) {
        inCycles.addAll(walk.subList(walk.indexOf(at), walk.size()));
      }
    }
    return inCycles;
  }

  private boolean isDeadlock(List<Blocked> waiters) {
    return waiters.stream().anyMatch(this::isDeadlocked);
  }

  private boolean isDeadlocked(Blocked each) {
    return deadlocked.contains(idOf(each));
  }

  private long nanosOf(Blocked each) {
    return Math.max(0, now - each.sinceNanos());
  }

  private static long idOf(Blocked each) {
    return Threads.idOf(each.thread());
  }
}
