package dev.featherlock.multilevel;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** A thread that a test steers one call at a time. */
final class Actor implements AutoCloseable {
  private volatile Thread thread;
  private final ExecutorService executor;

  Actor(String name) {
    executor =
        Executors.newSingleThreadExecutor(
            task -> {
              thread = new Thread(task, name);
              thread.setDaemon(true);
              return thread;
            });
  }

  static <T> T result(Future<T> future) {
    try {
      return future.get(30, SECONDS);
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException cause
          ? cause
          : new IllegalStateException(e.getCause());
    } catch (InterruptedException | TimeoutException e) {
      throw new AssertionError("the call did not end", e);
    }
  }

  static void await(BooleanSupplier condition) {
    long start = System.nanoTime();
    while (!condition.getAsBoolean()) {
      assertThat(System.nanoTime() - start).as("time waited").isLessThan(SECONDS.toNanos(30));
      LockSupport.parkNanos(100_000);
    }
  }

  <T> T call(Callable<T> task) {
    return result(executor.submit(task));
  }

  void run(Runnable task) {
    result(executor.submit(task));
  }

  void lock(MultiLevelLock lock, LockMode mode) {
    run(() -> lock.lock(mode));
  }

  void unlock(MultiLevelLock lock, LockMode mode) {
    run(() -> lock.unlock(mode));
  }

  /** Returns whether the lock could be taken, and releases it. */
  boolean canLock(MultiLevelLock lock, LockMode mode) {
    boolean locked = call(() -> lock.tryLock(mode));
    if (locked) {
      unlock(lock, mode);
    }
    return locked;
  }

  /** Starts a call, and returns once it is parked at {@code blockedAt}. */
  <T> Future<T> block(MultiLevelLock blockedAt, Callable<T> task) {
    int before = blockedAt.getQueueLength();
    Future<T> future = executor.submit(task);
    await(() -> future.isDone() || (blockedAt.getQueueLength() > before && isParked(blockedAt)));
    assertThat(future).isNotDone();
    return future;
  }

  Future<?> block(MultiLevelLock blockedAt, MultiLevelLock lock, LockMode mode) {
    return block(blockedAt, Executors.callable(() -> lock.lock(mode)));
  }

  private boolean isParked(MultiLevelLock lock) {
    return thread.getState() != Thread.State.RUNNABLE && (lock.node.state() & Word.SIGNAL) != 0;
  }

  void interrupt() {
    thread.interrupt();
  }

  @Override
  public void close() {
    executor.shutdownNow();
  }
}
