package dev.featherlock.agent.internal.threads;

import dev.featherlock.runtime.internal.profile.Gap;
import java.util.concurrent.locks.LockSupport;

/** Runs a task of the agent's again after a pause, whatever it has thrown. */
public final class Retries implements Runnable {
  private static final long PAUSE_NANOS = 100_000_000;

  /** Each attempt on a full heap costs a full collection. */
  private static final long PAUSE_ON_FULL_HEAP_NANOS = 1_000_000_000;

  private final Gap gap;
  private final Runnable task;

  /** Each failure of the task is recorded as the given gap in the measurements. */
  public Retries(Gap gap, Runnable task) {
    this.gap = gap;
    this.task = task;
  }

  /** Runs the task until it returns normally. */
  @Override
  public void run() {
    // The first pause links what the later ones need, which a full heap would not allow.
    for (long nanos = 0; ; ) {
      try {
        pause(nanos);
        task.run();
        return;
      } catch (OutOfMemoryError full) {
        gap.record(full);
        nanos = PAUSE_ON_FULL_HEAP_NANOS;
      } catch (Throwable failure) {
        gap.record(failure);
        nanos = PAUSE_NANOS;
      }
    }
  }

  /** Sleeps for at most so long. An application may interrupt every thread, so that is ignored. */
  public static void pause(long nanos) {
    boolean unused = Thread.interrupted();
    LockSupport.parkNanos(nanos);
  }
}
