package dev.featherlock.it.metrics;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.Semaphore;

/** A program that locks each of its classes in one way, a known number of times. */
public final class KnownCounts {
  static final int PLAIN = 1_000_000;
  static final int NESTS = 50_000;
  static final int STATICS = 3_000;
  static final int TURNS = 1_000;
  static final int JDK = 700;
  static final int THREADS = 8;
  static final int EACH = 10_000;
  static final int SHORT_WAITERS = 50;
  static final int SHORT_WAITS = 10_000;
  static final long PAUSE_MILLIS = 200;

  private KnownCounts() {}

  static class Plain {
    int count;

    synchronized void add() {
      count++;
    }
  }

  static final class Subclass extends Plain {}

  static final class Shared extends Plain {}

  static final class Nested {
    synchronized void descend(int levels) {
      if (levels > 1) {
        descend(levels - 1);
      }
    }
  }

  static final class Static {
    private Static() {}

    static synchronized void touch() {}
  }

  static final class Throwing {
    synchronized void fail() {
      throw new IllegalStateException();
    }
  }

  /** The class has lock fields, so its objects are taken over at allocation. */
  static final class Blocked {
    synchronized void neverCalled() {}
  }

  static final class Waited {}

  static final class WaitedOften {}

  static final class Alternating {}

  interface Task {
    void run() throws InterruptedException;
  }

  public static void main(String[] args) throws Exception {
    uncontended();
    block(new Blocked());
    block(new BitSet());
    await(new Waited(), PAUSE_MILLIS, 1);
    inThreads(SHORT_WAITERS, () -> await(new WaitedOften(), 1, SHORT_WAITS / SHORT_WAITERS));
    alternate(new Alternating());
    alternate(new Object());
    Throwing throwing = new Throwing();
    inThreads(1, () -> fail(throwing));
    fail(throwing);
    Shared shared = new Shared();
    inThreads(THREADS, () -> add(shared, EACH));
    Idle.main(args);
  }

  private static void uncontended() {
    add(new Plain(), PLAIN);
    add(new Subclass(), PLAIN / 2);
    Nested nested = new Nested();
    for (int i = 0; i < NESTS; i++) {
      nested.descend(3);
    }
    for (int i = 0; i < STATICS; i++) {
      Static.touch();
    }
    List<Integer> list = new ArrayList<>();
    for (int i = 0; i < JDK; i++) {
      synchronized (list) {
        list.add(i);
      }
    }
  }

  private static void add(Plain plain, int times) {
    for (int i = 0; i < times; i++) {
      plain.add();
    }
  }

  private static void fail(Throwing throwing) {
    try {
      throwing.fail();
    } catch (IllegalStateException expected) {
      // An exit by an exception is an exit too.
    }
  }

  /**
   * The pause begins once the contender has stopped running, so the contender is blocked for all of
   * it.
   */
  public static void block(Object lock) throws InterruptedException {
    Thread contender = new Thread(() -> touch(lock));
    synchronized (lock) {
      contender.start();
      // The contender is checked more than once, since it may stop for a moment on its way, to load
      // a class.
      for (int seen = 0; seen < 10; Thread.sleep(1)) {
        seen = contender.getState() == Thread.State.RUNNABLE ? 0 : seen + 1;
      }
      Thread.sleep(PAUSE_MILLIS);
    }
    contender.join();
  }

  private static void touch(Object lock) {
    synchronized (lock) {
      Thread.onSpinWait();
    }
  }

  @SuppressWarnings("WaitNotInLoop")
  private static void await(Object lock, long millis, int times) throws InterruptedException {
    synchronized (lock) {
      for (int i = 0; i < times; i++) {
        lock.wait(millis);
      }
    }
  }

  /** Two threads take turns, and pass the turn with the lock released. */
  private static void alternate(Object lock) throws InterruptedException {
    Semaphore mine = new Semaphore(1);
    Semaphore yours = new Semaphore(0);
    Thread other = new Thread(() -> takeTurns(lock, yours, mine));
    other.start();
    takeTurns(lock, mine, yours);
    other.join();
  }

  private static void takeTurns(Object lock, Semaphore mine, Semaphore yours) {
    for (int i = 0; i < TURNS / 2; i++) {
      mine.acquireUninterruptibly();
      touch(lock);
      yours.release();
    }
  }

  private static void inThreads(int count, Task task) throws InterruptedException {
    List<Thread> threads = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      threads.add(new Thread(() -> runOrFail(task)));
    }
    threads.forEach(Thread::start);
    for (Thread thread : threads) {
      thread.join();
    }
  }

  private static void runOrFail(Task task) {
    try {
      task.run();
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }
}
