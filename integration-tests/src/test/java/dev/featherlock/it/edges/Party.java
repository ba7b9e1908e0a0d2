package dev.featherlock.it.edges;

import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** A daemon thread of a test program. A failure of its own, or to end, fails whoever joins it. */
final class Party {
  static final ThreadFactory PLATFORM =
      work -> {
        Thread thread = new Thread(work);
        thread.setDaemon(true);
        return thread;
      };

  private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(Long.getLong("patience", 30));

  final Thread thread;
  private volatile Throwable failure;
  private volatile boolean done;

  /** Code that may throw anything. */
  interface Work {
    void run() throws Throwable;
  }

  private Party(ThreadFactory factory, Work work) {
    thread =
        factory.newThread(
            () -> {
              try {
                work.run();
              } catch (Throwable thrown) {
                failure = thrown;
              } finally {
                done = true;
              }
            });
  }

  static Party start(Work work) {
    return start(PLATFORM, work);
  }

  static Party start(ThreadFactory factory, Work work) {
    Party party = new Party(factory, work);
    party.thread.start();
    return party;
  }

  /** By reflection, as these tests are compiled for JDK 17. */
  static ThreadFactory virtual() throws ReflectiveOperationException {
    Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
    return (ThreadFactory)
        Class.forName("java.lang.Thread$Builder").getMethod("factory").invoke(builder);
  }

  static void until(String what, BooleanSupplier condition) {
    for (long start = System.nanoTime(); !condition.getAsBoolean(); ) {
      if (System.nanoTime() - start > PATIENCE_NANOS) {
        throw new AssertionError("Never happened: " + what);
      }
      LockSupport.parkNanos(20_000);
    }
  }

  static void check(boolean condition, String what) {
    if (!condition) {
      throw new AssertionError(what);
    }
  }

  boolean isDone() {
    return done;
  }

  /** Returns once the thread has ended, or has been seen blocked or waiting. */
  Party stalled() {
    until("a stall", () -> done || thread.getState() != Thread.State.RUNNABLE);
    return this;
  }

  void join() {
    try {
      until("the end of a thread", () -> done);
    } catch (AssertionError stuck) {
      stuck.setStackTrace(thread.getStackTrace());
      throw stuck;
    }
    if (failure != null) {
      throw new AssertionError("A thread failed", failure);
    }
  }
}
