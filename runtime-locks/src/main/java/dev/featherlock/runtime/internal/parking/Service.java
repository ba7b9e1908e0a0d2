package dev.featherlock.runtime.internal.parking;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.vm.Threads;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * A daemon thread that blocked threads depend on. It is started when it is first needed, and
 * survives any error.
 */
abstract class Service implements Runnable {
  private static final long RETRY_START_NANOS = 1_000_000_000;
  private static final long RETRY_WORK_NANOS = 1_000_000;

  private final String name;
  private final AtomicBoolean starting = new AtomicBoolean();
  private volatile @Nullable Thread thread;
  private volatile long nextStartNanos = System.nanoTime();

  Service(String name) {
    this.name = name;
  }

  /**
   * Does what is due, and returns how long it is until more is. If this throws it is called again.
   */
  abstract long work();

  /**
   * Returns whether the thread runs. Only one caller tries to start it, and the others do not wait.
   */
  final boolean start() {
    if (thread == null
        && System.nanoTime() - nextStartNanos >= 0
        && starting.compareAndSet(false, true)) {
      try {
        if (thread == null) {
          thread = Threads.startDaemon(name, this);
        }
      } catch (OutOfMemoryError noHeapOrThreads) {
        nextStartNanos = System.nanoTime() + RETRY_START_NANOS;
      } finally {
        starting.set(false);
      }
    }
    return thread != null;
  }

  /** Has {@link #work} called soon, if the thread runs. */
  final void signal() {
    UNSAFE.unpark(thread);
  }

  @Override
  public final void run() {
    for (long idleNanos = 0; ; ) {
      try {
        if (idleNanos > 0) {
          // Otherwise an application that interrupts every thread would make this one spin.
          boolean unused = Thread.interrupted();
          UNSAFE.park(false, idleNanos);
        }
        idleNanos = RETRY_WORK_NANOS;
        idleNanos = work();
      } catch (Throwable thisTime) {
        // The thread goes on with what is left.
      }
    }
  }
}
