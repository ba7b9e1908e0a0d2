package dev.featherlock.micrometer.internal;

import dev.featherlock.micrometer.internal.Agent.Bucket;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/** Keeps one registry up to date, on a thread of its own. */
public final class Binding {
  private static final long PERIOD_MILLIS = 250;

  private final Agent agent;
  private final MeterRegistry registry;
  private final LiveMeters liveMeters;
  private final boolean lean;
  private final Map<String, BlockedTimer> blockedTimers = new HashMap<>();
  private final CountDownLatch stopped = new CountDownLatch(1);

  /** Not a monitor, which the agent would count as one of the application's. */
  private final Lock lock = new ReentrantLock();

  private Binding(Agent agent, MeterRegistry registry, boolean lean) {
    this.agent = agent;
    this.registry = registry;
    this.liveMeters =
        new LiveMeters(agent, registry, lean ? LiveMeters.Extent.NONE : LiveMeters.Extent.COUNTERS);
    this.lean = lean;
  }

  public static Binding start(Agent agent, MeterRegistry registry, boolean lean) {
    Binding binding = new Binding(agent, registry, lean);
    binding.refresh();
    Thread thread = new Thread(null, binding::run, "featherlock-micrometer", 0, false);
    thread.setDaemon(true);
    thread.start();
    return binding;
  }

  public void refresh() {
    lock.lock();
    try {
      liveMeters.discover();
      for (String label : agent.labels()) {
        List<Bucket> buckets = agent.blocked(label);
        if (lean && buckets.stream().allMatch(bucket -> bucket.count() == 0)) {
          continue;
        }
        blockedTimers
            .computeIfAbsent(label, unused -> new BlockedTimer(label, buckets, registry, lean))
            .catchUp(buckets);
      }
    } finally {
      lock.unlock();
    }
  }

  public void stop() {
    stopped.countDown();
    refresh();
  }

  private void run() {
    try {
      while (!stopped.await(PERIOD_MILLIS, TimeUnit.MILLISECONDS) && !registry.isClosed()) {
        refresh();
      }
    } catch (InterruptedException containerStopsUs) {
      Thread.currentThread().interrupt();
    }
  }
}
