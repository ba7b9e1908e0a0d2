package dev.featherlock.agent.internal.profile;

import dev.featherlock.agent.internal.threads.Retries;
import dev.featherlock.runtime.internal.profile.Gap;
import dev.featherlock.runtime.internal.profile.Profile;
import dev.featherlock.runtime.internal.snapshot.Blocked;
import dev.featherlock.runtime.internal.snapshot.BlockedThreads;
import dev.featherlock.runtime.internal.vm.Threads;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * Polls the {@link WaitSource}s and samples the stacks of holders, some forty times a second, or
 * less often if that takes long. One round takes the same time however many virtual threads wait;
 * only gauges and reports list them all.
 */
final class SamplingThread {
  private static final long PERIOD_NANOS = 25_000_000;

  /** On average the thread rests for at least so many times as long as it works. */
  private static final int REST_PER_WORK = 25;

  /**
   * The thread may work for this long before it has to rest for longer, so a short episode is
   * sampled at the full rate.
   */
  private static final long BURST_NANOS = 200_000_000;

  private static final long LONGEST_REST_NANOS = 1_000_000_000;
  private static final int LATE_SECONDS = 5;
  private static final int HOLDERS_PER_ROUND = 4;
  private static final long WORTH_A_STACK_NANOS = 1_000_000;

  /** A scrape asks for each series apart, so the gauges are kept for this long. */
  private static final long FRESH_NANOS = 50_000_000;

  private static final int MANY_WAITERS = 1_000;
  private static final long LONGEST_FRESH_NANOS = 5_000_000_000L;

  final StackTotals stacks = new StackTotals();
  private final List<WaitSource> sources;
  private final CountDownLatch prepared = new CountDownLatch(1);
  private final Random random = new Random();
  private volatile boolean stopped;

  /** When the last round began, or the first became due; zero before that. */
  private volatile long polledAtNanos;

  private Map<String, BlockedThreads> blockedThreads = Map.of();
  private long staleAtNanos = System.nanoTime();

  SamplingThread(List<WaitSource> sources) {
    this.sources = sources;
  }

  /**
   * Returns once {@link #stop} has been called. It can be called again if it throws.
   *
   * @param dueNanos when sampling should have begun
   * @param warnings runs before each round
   */
  void run(long dueNanos, Runnable warnings) {
    polledAtNanos = polledAtNanos == 0 ? dueNanos : polledAtNanos;
    maintain(warnings);
    for (WaitSource source : sources) {
      source.prepare();
    }
    prepared.countDown();
    for (long credit = BURST_NANOS; !stopped; ) {
      checkPunctuality();
      long start = System.nanoTime();
      polledAtNanos = start;
      maintain(warnings);
      List<Blocked> unused = poll();
      sampleHolders(start);
      stacks.collect();
      credit = Math.max(credit - (System.nanoTime() - start), -LONGEST_REST_NANOS / REST_PER_WORK);
      long rest = Math.max(PERIOD_NANOS, -credit * REST_PER_WORK);
      credit = Math.min(credit + rest / REST_PER_WORK, BURST_NANOS);
      Retries.pause(rest);
    }
  }

  /** Returns whether {@link #run} has become ready for its first round in this time. */
  boolean awaitPrepared(int seconds) throws InterruptedException {
    return prepared.await(seconds, TimeUnit.SECONDS);
  }

  /** Ends the thread, and stops every source. */
  void stop() {
    stopped = true;
    for (WaitSource source : sources) {
      source.stop();
    }
  }

  /** Returns once every wait that has ended is recorded. */
  void catchUp() {
    for (WaitSource source : sources) {
      source.flush();
    }
    List<Blocked> unused = poll();
  }

  /** Records a gap if the next round is long overdue. Any thread may notice that. */
  void checkPunctuality() {
    long last = polledAtNanos;
    if (last != 0
        && !stopped
        && System.nanoTime() - last > TimeUnit.SECONDS.toNanos(LATE_SECONDS)) {
      Gap.SAMPLER.record("its thread was more than " + LATE_SECONDS + " s late");
    }
  }

  /**
   * Returns the values of the gauges. Many waiters take long to list, so their figures are kept for
   * longer.
   */
  synchronized Map<String, BlockedThreads> blockedThreads() {
    if (System.nanoTime() - staleAtNanos >= 0) {
      List<Blocked> all = poll();
      long start = System.nanoTime();
      all.addAll(Profile.WAITS.blocked());
      blockedThreads = new Stalls(all).blockedThreads();
      long end = System.nanoTime();
      long earned = all.size() < MANY_WAITERS ? 0 : REST_PER_WORK * (end - start);
      staleAtNanos = end + Math.min(Math.max(FRESH_NANOS, earned), LONGEST_FRESH_NANOS);
    }
    return blockedThreads;
  }

  List<Stall> stalls() {
    List<Blocked> all = Profile.WAITS.blocked();
    all.addAll(poll());
    return new Stalls(all).describe();
  }

  private void maintain(Runnable warnings) {
    warnings.run();
    for (WaitSource source : sources) {
      source.maintain();
    }
  }

  private List<Blocked> poll() {
    List<Blocked> blocked = new ArrayList<>();
    for (WaitSource source : sources) {
      blocked.addAll(source.poll());
    }
    return blocked;
  }

  /** The stack that a holder has as it releases the lock would not show what it had been doing. */
  private void sampleHolders(long now) {
    for (Blocked each : Profile.WAITS.sample(HOLDERS_PER_ROUND, random)) {
      if (now - each.sinceNanos() > WORTH_A_STACK_NANOS) {
        Thread holder = Threads.find(each.holderId());
        StackTraceElement[] stack = holder == null ? null : Stalls.stackOf(holder);
        if (stack != null && stack.length > 0) {
          Profile.WAITS.recordHolderStack(each, stack);
        }
      }
    }
  }
}
