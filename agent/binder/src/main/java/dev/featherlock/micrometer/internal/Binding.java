package dev.featherlock.micrometer.internal;

import dev.featherlock.micrometer.internal.Agent.Bucket;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** Keeps one registry up to date, on a thread of its own that outlives any error. */
public final class Binding {
  private static final long PERIOD_NANOS = 250_000_000;

  /** Each attempt on a full heap costs a full collection. */
  private static final long RETRY_NANOS = 1_000_000_000;

  private final Agent agent;
  private final MeterRegistry registry;
  private final LiveMeters liveMeters;
  private final Progress progress;
  private final boolean lean;
  private final Map<String, BlockedTimer> blockedTimers = new HashMap<>();
  private final AtomicBoolean running = new AtomicBoolean();

  /** This is not a monitor, because the agent would count that as one of the application's. */
  private final Lock lock = new ReentrantLock();

  private volatile boolean stopped;
  private volatile @Nullable Thread thread;

  private Binding(Agent agent, MeterRegistry registry, boolean lean) {
    this.agent = agent;
    this.registry = registry;
    this.liveMeters =
        new LiveMeters(agent, registry, lean ? LiveMeters.Extent.NONE : LiveMeters.Extent.COUNTERS);
    this.progress = new Progress(agent);
    this.lean = lean;
  }

  public static Binding start(Agent agent, MeterRegistry registry, boolean lean) {
    Binding binding = new Binding(agent, registry, lean);
    binding.resume();
    return binding;
  }

  @SuppressWarnings("ReferenceEquality")
  public boolean serves(MeterRegistry other) {
    return registry == other;
  }

  /** Brings the registry up to date, and starts the thread if it is not running. */
  public void resume() {
    refresh();
    if (running.compareAndSet(false, true)) {
      try {
        Thread started = new Thread(null, this::run, "featherlock-micrometer", 0, false);
        started.setDaemon(true);
        thread = started;
        started.start();
      } catch (RuntimeException | Error noThread) {
        running.set(false);
        throw noThread;
      }
    }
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
            .computeIfAbsent(
                label, unused -> new BlockedTimer(label, buckets, registry, lean, progress))
            .catchUp(buckets);
      }
    } finally {
      lock.unlock();
    }
  }

  public void stop() {
    stopped = true;
    LockSupport.unpark(thread);
    refresh();
  }

  /** An interrupt ends the thread, since that is how a container stops it. */
  private void run() {
    Throwable failure = null;
    boolean reported = false;
    for (long pause = PERIOD_NANOS; ; ) {
      try {
        // This allocates nothing, so the pause is kept on a full heap too.
        LockSupport.parkNanos(pause);
        if (stopped || registry.isClosed()) {
          return;
        }
        if (Thread.currentThread().isInterrupted()) {
          running.set(false);
          reportInterrupt();
          return;
        }
        if (failure != null && !reported) {
          agent.reportFailure(failure.toString());
          reported = true;
        }
        refresh();
        pause = PERIOD_NANOS;
      } catch (Throwable thisTime) {
        failure = thisTime;
        pause = RETRY_NANOS;
      }
    }
  }

  private void reportInterrupt() {
    try {
      agent.reportFailure("the binder's thread was interrupted; bind it again to resume");
    } catch (RuntimeException | Error unreported) {
      // The thread must end all the same.
    }
  }
}
