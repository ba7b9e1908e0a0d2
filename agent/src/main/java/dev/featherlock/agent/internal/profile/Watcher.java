package dev.featherlock.agent.internal.profile;

import dev.featherlock.agent.internal.threads.Retries;
import dev.featherlock.runtime.internal.metrics.Gap;
import dev.featherlock.runtime.internal.metrics.Jams;
import dev.featherlock.runtime.internal.snapshot.Backlog;
import dev.featherlock.runtime.internal.snapshot.Blocked;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Looks at who is blocked, some forty times a second, or less often if that gets dear. A look takes
 * the same time however many virtual threads wait; only gauges and reports list them all.
 */
final class Watcher {
  private static final long PERIOD_NANOS = 25_000_000;

  /** On average it rests for at least so many times as long as it works. */
  private static final int REST_PER_WORK = 25;

  /** It may work this much ahead of that, so a short episode is sampled at the full rate. */
  private static final long BURST_NANOS = 200_000_000;

  private static final long LONGEST_REST_NANOS = 1_000_000_000;
  private static final int LATE_SECONDS = 5;
  private static final int HOLDERS_A_LOOK = 4;
  private static final long WORTH_A_STACK_NANOS = 1_000_000;

  /** A scrape asks for each series apart. */
  private static final long FRESH_NANOS = 50_000_000;

  private static final int MANY_WAITERS = 1_000;
  private static final long LONGEST_FRESH_NANOS = 5_000_000_000L;

  final StackBook stacks = new StackBook();

  private final BlockWaits blocks = new BlockWaits();
  private final CountDownLatch prepared = new CountDownLatch(1);
  private final Random random = new Random();
  private final @Nullable MonitorScan scan;
  private volatile boolean stopped;

  /** When the last look began, or the first became due; zero before that. */
  private volatile long lookedAtNanos;

  private Map<String, Backlog> backlogs = Map.of();
  private long staleAtNanos = System.nanoTime();

  /** The scan is null in a JVM that cannot sample monitors. */
  Watcher(@Nullable MonitorScan scan) {
    this.scan = scan;
  }

  /**
   * Returns once {@link #stop} has been called. It can be called again if it throws.
   *
   * @param dueNanos when watching should have begun
   * @param upkeep runs before each look
   */
  void watch(long dueNanos, Runnable upkeep) {
    lookedAtNanos = lookedAtNanos == 0 ? dueNanos : lookedAtNanos;
    upkeep.run();
    if (scan != null && prepared.getCount() > 0) {
      MonitorScan.prepare();
    }
    prepared.countDown();
    for (long credit = BURST_NANOS; !stopped; ) {
      checkPunctuality();
      long start = System.nanoTime();
      lookedAtNanos = start;
      upkeep.run();
      catchUp();
      sightHolders(start);
      stacks.collect();
      credit = Math.max(credit - (System.nanoTime() - start), -LONGEST_REST_NANOS / REST_PER_WORK);
      long rest = Math.max(PERIOD_NANOS, -credit * REST_PER_WORK);
      credit = Math.min(credit + rest / REST_PER_WORK, BURST_NANOS);
      Retries.pause(rest);
    }
  }

  /** Returns whether {@link #watch} has become ready to look in this time. */
  boolean awaitPrepared(int seconds) throws InterruptedException {
    return prepared.await(seconds, TimeUnit.SECONDS);
  }

  void stop() {
    stopped = true;
  }

  /** Counts the waits that have ended since the last look. */
  void catchUp() {
    List<Blocked> unused = scan();
    blocks.collect();
  }

  /** Records a gap if the next look is long overdue. Any thread may notice that. */
  void checkPunctuality() {
    long last = lookedAtNanos;
    if (last != 0
        && !stopped
        && System.nanoTime() - last > TimeUnit.SECONDS.toNanos(LATE_SECONDS)) {
      Gap.SAMPLER.record("its thread was more than " + LATE_SECONDS + " s late");
    }
  }

  /** Many waiters take long to list, and their figures are then kept for longer. */
  synchronized Map<String, Backlog> backlogs() {
    if (System.nanoTime() - staleAtNanos >= 0) {
      List<Blocked> scanned = scan();
      blocks.collect();
      long start = System.nanoTime();
      List<Blocked> all = Jams.blocked();
      all.addAll(scanned);
      backlogs = new Stalls(all).backlogs();
      long end = System.nanoTime();
      long earned = all.size() < MANY_WAITERS ? 0 : REST_PER_WORK * (end - start);
      staleAtNanos = end + Math.min(Math.max(FRESH_NANOS, earned), LONGEST_FRESH_NANOS);
    }
    return backlogs;
  }

  List<Stall> stalls() {
    List<Blocked> all = Jams.blocked();
    all.addAll(scan());
    return new Stalls(all).describe();
  }

  private List<Blocked> scan() {
    return scan == null ? List.of() : scan.look();
  }

  /** A holder's own stack, as it lets go, would not show what it had been doing. */
  private void sightHolders(long now) {
    for (Blocked each : Jams.sample(HOLDERS_A_LOOK, random)) {
      if (now - each.sinceNanos() > WORTH_A_STACK_NANOS) {
        Thread holder = Stalls.threadOf(each.holderId());
        StackTraceElement[] stack = holder == null ? null : Stalls.stackOf(holder);
        if (stack != null && stack.length > 0) {
          Jams.sight(each, stack);
        }
      }
    }
  }
}
