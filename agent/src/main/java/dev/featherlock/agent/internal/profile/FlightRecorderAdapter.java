package dev.featherlock.agent.internal.profile;

import dev.featherlock.agent.internal.threads.Daemons;
import dev.featherlock.agent.internal.threads.Headroom;
import dev.featherlock.runtime.internal.profile.Gap;
import dev.featherlock.runtime.internal.vm.OwnWork;
import java.lang.instrument.Instrumentation;
import java.security.PrivilegedAction;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a stream of the flight recorder running, for {@code jfr=on}. It names no class of {@code
 * jdk.jfr}, which a JVM may lack.
 */
final class FlightRecorderAdapter implements WaitSource {
  private static final long FIRST_RETRY_NANOS = 1_000_000_000;
  private static final long LONGEST_RETRY_NANOS = 600_000_000_000L;

  private final Instrumentation jvm;
  private final MonitorWaits waits;
  private final CountDownLatch tried = new CountDownLatch(1);
  private volatile @Nullable MonitorEventStream stream;

  // Guarded by this.
  private boolean starting;
  private boolean closed;
  private long retryNanos = FIRST_RETRY_NANOS;
  private long dueAtNanos = System.nanoTime();

  FlightRecorderAdapter(Instrumentation jvm, MonitorWaits waits) {
    this.jvm = jvm;
    this.waits = waits;
  }

  static boolean isAvailable() {
    return ModuleLayer.boot().findModule("jdk.jfr").isPresent();
  }

  /** Whether waits are being delivered. */
  boolean isRunning() {
    MonitorEventStream current = stream;
    return current != null && !current.hasFailed();
  }

  /** Starts a stream on a thread of its own, if none is running and it is time to try. */
  @Override
  public synchronized void maintain() {
    MonitorEventStream current = stream;
    if (current != null && !current.hasFailed()) {
      current.checkHealth();
    }
    if (!isRunning()
        && !starting
        && !closed
        && System.nanoTime() - dueAtNanos >= 0
        && !Daemons.isExiting()) {
      PrivilegedAction<Boolean> start = this::start;
      Daemons.create("recorder", () -> OwnWork.run(start)).start();
      starting = true;
    }
  }

  /** Waits for the first attempt to start, and records a gap if that takes longer than this. */
  void awaitFirstAttempt(int seconds) throws InterruptedException {
    if (!tried.await(seconds, TimeUnit.SECONDS)) {
      Gap.RECORDER.record("it took more than " + seconds + " s to start");
    }
  }

  /** Returns once the waits that have ended so far are counted, or the stream has failed. */
  @Override
  public void flush() {
    MonitorEventStream current = stream;
    if (current != null) {
      current.catchUp();
    }
  }

  @Override
  public void stop() {
    MonitorEventStream current;
    synchronized (this) {
      closed = true;
      current = stream;
      stream = null;
    }
    if (current != null) {
      current.close();
    }
  }

  private boolean start() {
    try {
      Headroom.require();
      MonitorEventStream failed = stream;
      stream = null;
      if (failed != null) {
        failed.close();
      }
      stream = MonitorEventStream.listen(jvm, waits);
    } catch (RuntimeException | Error failure) {
      Gap.RECORDER.record(failure);
    } finally {
      if (finishAttempt()) {
        stop();
      }
    }
    return true;
  }

  /**
   * Ends an attempt to start the stream. Returns whether the recorder has been closed meanwhile.
   */
  private synchronized boolean finishAttempt() {
    starting = false;
    dueAtNanos = System.nanoTime() + retryNanos;
    retryNanos = Math.min(2 * retryNanos, LONGEST_RETRY_NANOS);
    tried.countDown();
    return closed;
  }
}
