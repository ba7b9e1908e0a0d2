package dev.featherlock.agent.internal.profile;

import dev.featherlock.runtime.internal.metrics.Jams;
import dev.featherlock.runtime.internal.snapshot.Backlog;
import dev.featherlock.runtime.internal.snapshot.Blocked;
import dev.featherlock.runtime.internal.vm.Threads;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Looks at who is blocked, some forty times a second, or less often if that gets dear. */
final class Watcher {
  private static final long PERIOD_NANOS = 25_000_000;

  /** It rests for at least so many times as long as its last look took. */
  private static final int REST_PER_WORK = 25;

  private static final long LONGEST_REST_NANOS = 1_000_000_000;
  private static final int HOLDERS_A_LOOK = 4;
  private static final long WORTH_A_STACK_NANOS = 1_000_000;

  /** A scrape asks for each series apart. */
  private static final long FRESH_NANOS = 50_000_000;

  final StackBook stacks = new StackBook();

  private final @Nullable MonitorScan scan;
  private volatile boolean stopped;
  private Map<String, Backlog> backlogs = Map.of();
  private long backlogsAtNanos = System.nanoTime() - FRESH_NANOS;

  Watcher(boolean attached) {
    boolean managed = ModuleLayer.boot().findModule("java.management").isPresent();
    scan = managed ? new MonitorScan(attached) : null;
  }

  /** Returns once {@link #stop} has been called. */
  void watch() {
    if (scan != null) {
      MonitorScan.prepare();
    }
    long earlierWork = 0;
    for (long rest = PERIOD_NANOS; !stopped; ) {
      LockSupport.parkNanos(rest);
      // Or an application that interrupts every thread would make this one spin.
      boolean unused = Thread.interrupted();
      long start = System.nanoTime();
      try {
        sightHolders(blocked(), start);
        stacks.collect();
      } catch (RuntimeException | OutOfMemoryError thisTime) {
        // The next look may do better.
      }
      long work = System.nanoTime() - start;
      // One slow look may have loaded classes, or lost its processor.
      long due = REST_PER_WORK * Math.min(work, earlierWork);
      rest = Math.min(Math.max(PERIOD_NANOS, due), LONGEST_REST_NANOS);
      earlierWork = work;
    }
  }

  void stop() {
    stopped = true;
  }

  synchronized Map<String, Backlog> backlogs() {
    if (System.nanoTime() - backlogsAtNanos >= FRESH_NANOS) {
      backlogs = new Stalls(blocked()).backlogs();
      backlogsAtNanos = System.nanoTime();
    }
    return backlogs;
  }

  List<Stall> stalls() {
    return new Stalls(blocked()).describe();
  }

  private List<Blocked> blocked() {
    List<Blocked> all = Jams.blocked();
    if (scan != null) {
      all.addAll(
          scan.look(
              all.stream().map(each -> Threads.idOf(each.thread())).collect(Collectors.toSet())));
    }
    return all;
  }

  /** A holder's own stack, as it lets go, would not show what it had been doing. */
  private static void sightHolders(List<Blocked> blocked, long now) {
    List<Blocked> candidates = new ArrayList<>(blocked);
    Collections.shuffle(candidates);
    Set<Integer> sighted = new HashSet<>();
    for (Blocked each : candidates) {
      if (sighted.size() < HOLDERS_A_LOOK
          && now - each.sinceNanos() > WORTH_A_STACK_NANOS
          && sighted.add(each.lockHash())) {
        Thread holder = Stalls.threadOf(each.holderId());
        StackTraceElement[] stack = holder == null ? null : Stalls.stackOf(holder);
        if (stack != null && stack.length > 0) {
          Jams.sight(each, stack);
        }
      }
    }
  }
}
