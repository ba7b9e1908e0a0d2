package dev.featherlock.it.ecosystem;

import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/** Finds out whose lock some code takes on a hot object, and that a Java block agrees with it. */
public final class LockCheck {
  public static final String AGENT = "agent";
  public static final String JVM = "jvm";

  private LockCheck() {}

  /** Whose lock a plain block takes now. */
  public static String whose(Object lock) {
    synchronized (lock) {
      return holdsJvmMonitor(lock) ? JVM : AGENT;
    }
  }

  /**
   * Returns {@link #AGENT} or {@link #JVM}, and throws if two threads get in at once.
   *
   * @param guard runs its argument with the lock held
   */
  public static String of(Object lock, Consumer<Runnable> guard) {
    warm(lock);
    Consumer<Runnable> block = body -> inBlock(lock, body);
    requireExclusion(guard, block);
    requireExclusion(block, guard);
    AtomicBoolean onJvm = new AtomicBoolean();
    guard.accept(
        () -> {
          require(Thread.holdsLock(lock), "the guard does not hold the lock");
          onJvm.compareAndSet(false, holdsJvmMonitor(lock));
        });
    require(!Thread.holdsLock(lock), "the guard kept the lock");
    return onJvm.get() ? JVM : AGENT;
  }

  /** Locks an object so often that the agent takes it over if it may. */
  public static void warm(Object lock) {
    warm(lock, 10_000);
  }

  public static void warm(Object lock, int acquisitions) {
    for (int i = 0; i < acquisitions; i++) {
      inBlock(lock, Thread::onSpinWait);
    }
  }

  public static void require(boolean condition, String otherwise) {
    if (!condition) {
      throw new AssertionError(otherwise);
    }
  }

  private static void inBlock(Object lock, Runnable body) {
    synchronized (lock) {
      body.run();
    }
  }

  private static void requireExclusion(Consumer<Runnable> first, Consumer<Runnable> second) {
    AtomicBoolean entered = new AtomicBoolean();
    Thread contender = new Thread(() -> second.accept(() -> entered.set(true)));
    contender.setDaemon(true);
    first.accept(
        () -> {
          if (contender.getState() == Thread.State.NEW) {
            contender.start();
            while (contender.getState() == Thread.State.RUNNABLE) {
              Thread.yield();
            }
            require(!entered.get(), "two threads held the lock");
          }
        });
    try {
      contender.join();
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
    require(entered.get(), "the contender never got the lock");
  }

  private static boolean holdsJvmMonitor(Object lock) {
    long[] self = {Thread.currentThread().getId()};
    return Arrays.stream(
            ManagementFactory.getThreadMXBean()
                .getThreadInfo(self, true, false)[0]
                .getLockedMonitors())
        .anyMatch(monitor -> monitor.getIdentityHashCode() == System.identityHashCode(lock));
  }
}
