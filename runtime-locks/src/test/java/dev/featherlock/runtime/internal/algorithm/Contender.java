package dev.featherlock.runtime.internal.algorithm;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.runtime.internal.parking.Queues;
import dev.featherlock.runtime.internal.vm.Memory;
import dev.featherlock.runtime.internal.vm.Threads;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Runs work on another thread, and keeps its result. */
final class Contender<T> {
  static final ThreadFactory PLATFORM =
      work -> {
        Thread thread = new Thread(work);
        thread.setDaemon(true);
        return thread;
      };

  private static final AtomicLong LARGE_IDS = new AtomicLong(1L << Threads.ID_BITS);

  /** Makes threads with the largest ids there are. */
  static final ThreadFactory LARGE_ID = work -> withId(work, LARGE_IDS.decrementAndGet());

  private static final int PATIENCE_SECONDS = 60;

  final Thread thread;
  private final FutureTask<T> task;

  Contender(Callable<T> work) {
    this(PLATFORM, work);
  }

  Contender(ThreadFactory factory, Callable<T> work) {
    task = new FutureTask<>(work);
    thread = factory.newThread(task);
    thread.start();
  }

  /** Does the work in a thread of its own, and waits for it. */
  static <T> T call(Callable<T> work) {
    return new Contender<>(work).result();
  }

  static Thread withId(Runnable work, long id) {
    Thread thread = PLATFORM.newThread(work);
    Memory.UNSAFE.putLong(thread, Memory.UNSAFE.objectFieldOffset(Thread.class, "tid"), id);
    return thread;
  }

  static ThreadFactory virtual() throws ReflectiveOperationException {
    Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
    return (ThreadFactory)
        Class.forName("java.lang.Thread$Builder").getMethod("factory").invoke(builder);
  }

  static void await(String what, BooleanSupplier condition) {
    long start = System.nanoTime();
    while (!condition.getAsBoolean()) {
      assertThat(System.nanoTime() - start).as(what).isLessThan(SECONDS.toNanos(PATIENCE_SECONDS));
      LockSupport.parkNanos(100_000);
    }
  }

  /** Waits until the thread is parked for a lock. */
  Contender<T> blocked() {
    await("blocking", () -> isDone() || LockSupport.getBlocker(thread) instanceof Queues);
    assertThat(isDone()).as("finished without blocking").isFalse();
    return this;
  }

  boolean isDone() {
    return task.isDone();
  }

  T result() {
    try {
      return task.get(PATIENCE_SECONDS, SECONDS);
    } catch (InterruptedException | ExecutionException | TimeoutException e) {
      throw new AssertionError(e);
    }
  }
}
