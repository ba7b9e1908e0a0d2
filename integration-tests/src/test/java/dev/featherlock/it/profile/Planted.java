package dev.featherlock.it.profile;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.lang.reflect.Array;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Hashtable;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.concurrent.locks.StampedLock;
import java.util.function.Consumer;

/** Has the lock problem that each line of its input names, with a known cause and length. */
final class Planted {
  static final int HOLD_MILLIS = 400;
  static final int WAITERS = 3;
  static final int STALLED = 20;
  static final String HOSTILE = "<img src=x onerror=alert(1)>\"holder";

  private static final CountDownLatch RELEASE = new CountDownLatch(1);
  private static final List<Thread> STALLING = new ArrayList<>();

  /** One lock, which {@link #slow} holds for a task and {@link #quick} only takes. */
  interface Shared {
    void slow(Runnable task);

    void quick();
  }

  static final class Till implements Shared {
    @Override
    public synchronized void slow(Runnable task) {
      task.run();
    }

    @Override
    public synchronized void quick() {}
  }

  static class Box {
    final Object guard = new Object();
  }

  static final class Mailer extends Box implements Shared {
    @Override
    public void slow(Runnable task) {
      synchronized (guard) {
        task.run();
      }
    }

    @Override
    public void quick() {
      synchronized (guard) {
      }
    }
  }

  record Explicit(Lock held, Lock wanted) implements Shared {
    @Override
    public void slow(Runnable task) {
      held.lock();
      try {
        task.run();
      } finally {
        held.unlock();
      }
    }

    @Override
    @SuppressWarnings("LockNotBeforeTry")
    public void quick() {
      wanted.lock();
      wanted.unlock();
    }
  }

  @SuppressWarnings("JdkObsolete")
  record Table(Hashtable<String, String> table) implements Shared {
    @Override
    public void slow(Runnable task) {
      table.compute(
          "key",
          (key, value) -> {
            task.run();
            return key;
          });
    }

    @Override
    public void quick() {
      table.put("other", "value");
    }
  }

  public static void main(String[] args) throws Exception {
    BufferedReader in =
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    System.out.println("ready");
    for (String line; (line = in.readLine()) != null; ) {
      switch (line) {
        case "crowd" -> crowd();
        case "holds" -> kinds().forEach(Planted::hold);
        case "till" -> hold(new Till());
        case "idle" -> idlePool();
        case "stalls" -> kinds().forEach(Planted::stall);
        case "deadlock" -> deadlock();
        default -> release();
      }
      System.out.println("done " + line);
    }
  }

  @SuppressWarnings("JdkObsolete")
  private static List<Shared> kinds() {
    ReentrantLock plain = new ReentrantLock();
    ReentrantReadWriteLock readWrite = new ReentrantReadWriteLock();
    StampedLock stamped = new StampedLock();
    return List.of(
        new Till(),
        new Mailer(),
        new Explicit(plain, plain),
        new Explicit(readWrite.writeLock(), readWrite.readLock()),
        new Explicit(stamped.asWriteLock(), stamped.asReadLock()),
        new Table(new Hashtable<>()));
  }

  /** Uses up the labels that go to the first comers. */
  private static void crowd() {
    Class<?> type = Object.class;
    for (int i = 0; i < 250; i++) {
      Object array = Array.newInstance(type, 0);
      synchronized (array) {
        type = array.getClass();
      }
    }
  }

  private static void hold(Shared lock) {
    List<Thread> waiters = new ArrayList<>();
    lock.slow(
        () -> {
          queueUp(lock, WAITERS, waiters::add);
          dawdle();
        });
    waiters.forEach(thread -> uninterrupted(thread::join));
  }

  private static void dawdle() {
    uninterrupted(() -> Thread.sleep(HOLD_MILLIS));
  }

  private static void stall(Shared lock) {
    CountDownLatch held = new CountDownLatch(1);
    STALLING.add(start(HOSTILE, () -> lock.slow(() -> hang(held))));
    uninterrupted(held::await);
    queueUp(lock, STALLED, STALLING::add);
  }

  private static void hang(CountDownLatch held) {
    held.countDown();
    uninterrupted(RELEASE::await);
  }

  private static void release() {
    RELEASE.countDown();
    STALLING.forEach(thread -> uninterrupted(thread::join));
  }

  /** Makes a deadlock of a monitor, an explicit lock and a monitor inside the JDK. */
  private static void deadlock() {
    List<Shared> ring = List.of(kinds().get(0), kinds().get(2), kinds().get(5));
    CountDownLatch allHold = new CountDownLatch(ring.size());
    for (int i = 0; i < ring.size(); i++) {
      Shared own = ring.get(i);
      Shared next = ring.get((i + 1) % ring.size());
      Runnable reach =
          () -> {
            allHold.countDown();
            uninterrupted(allHold::await);
            next.quick();
          };
      start("diner-" + i, () -> own.slow(reach));
    }
  }

  private static void idlePool() throws Exception {
    ExecutorService pool = Executors.newFixedThreadPool(4, task -> daemon("idle", task));
    for (int i = 0; i < 4; i++) {
      pool.submit(() -> {}).get();
    }
    dawdle();
  }

  private static void queueUp(Shared lock, int threads, Consumer<Thread> started) {
    for (int i = 0; i < threads; i++) {
      Thread waiter = start("waiter-" + i, lock::quick);
      started.accept(waiter);
      while (waiter.getState() == Thread.State.RUNNABLE) {
        Thread.yield();
      }
    }
  }

  private static Thread start(String name, Runnable task) {
    Thread thread = daemon(name, task);
    thread.start();
    return thread;
  }

  private static Thread daemon(String name, Runnable task) {
    Thread thread = new Thread(task, name);
    thread.setDaemon(true);
    return thread;
  }

  private interface Interruptible {
    void run() throws InterruptedException;
  }

  private static void uninterrupted(Interruptible step) {
    try {
      step.run();
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }
}
