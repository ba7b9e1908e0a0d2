package dev.featherlock.it.profile;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.featherlock.it.harness.JdkBlock;
import java.io.BufferedReader;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Hashtable;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;

/**
 * Does what each line of its input names. Most lines have three threads wait for a lock of some
 * sort, until the line {@code release}.
 */
@SuppressWarnings({"JdkObsolete", "SynchronizeOnNonFinalField"})
final class Scenes {
  static final int WAITERS = 3;
  static final int FULL_HEAP_ACQUISITIONS = 3_000;

  private static final Semaphore RELEASE = new Semaphore(0);
  private static final List<Thread> THREADS = new ArrayList<>();
  private static final List<InputStream> FILES = new ArrayList<>();
  private static Object[] ballast;

  private Scenes() {}

  static final class Till {
    synchronized void serve(Runnable task) {
      task.run();
    }
  }

  public static void main(String[] args) throws Exception {
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    // Loads what the scenes need, since some run while no class file can be opened.
    JdkBlock.run(new Till(), Scenes::nothing);
    System.out.println("ready");
    for (String line; (line = in.readLine()) != null; ) {
      play(line);
      System.out.print("done ");
      System.out.println(line);
    }
  }

  private static void play(String line) throws Exception {
    List<String> list = Collections.synchronizedList(new ArrayList<>(List.of("one")));
    Hashtable<String, String> table = new Hashtable<>();
    Object plain = new Object();
    BitSet bits = new BitSet();
    Till till = new Till();
    ReentrantLock explicit = new ReentrantLock();
    switch (line.split(" ", 2)[0]) {
      case "block" -> contend(task -> list.forEach(each -> task.run()));
      case "plain" -> contend(task -> JdkBlock.run(plain, task));
      case "method" -> contend(task -> table.compute("key", (key, old) -> after(task, key)));
      case "own" -> contend(task -> lock(bits, task));
      case "till" -> contend(till::serve);
      case "explicit" -> contend(task -> lock(explicit, task));
      case "virtual" -> contendVirtually(list);
      case "watched" -> holdOnAWatchedThread(till);
      case "release" -> release();
      case "thread" -> startThread();
      case "nest" -> nest(list);
      case "fill" -> fillHeap();
      case "exhaust" -> exhaustFiles();
      case "close" -> closeFiles();
      case "manage" -> ManagementFactory.getThreadMXBean().resetPeakThreadCount();
      default -> throw new IllegalArgumentException(line);
    }
  }

  private static void contend(Consumer<Runnable> holding) {
    Semaphore held = new Semaphore(0);
    start(() -> holding.accept(() -> hold(held)));
    held.acquireUninterruptibly();
    for (int i = 0; i < WAITERS; i++) {
      awaitBlocked(start(() -> holding.accept(Scenes::nothing)));
    }
  }

  private static void contendVirtually(List<String> list) throws Exception {
    Semaphore held = new Semaphore(0);
    start(() -> list.forEach(each -> hold(held)));
    held.acquire();
    Runnable task = () -> list.clear();
    for (int i = 0; i < WAITERS; i++) {
      Thread waiter =
          (Thread) Thread.class.getMethod("startVirtualThread", Runnable.class).invoke(null, task);
      THREADS.add(waiter);
      awaitBlocked(waiter);
    }
  }

  /** The holder's class tells if anybody asks for its stack. */
  private static void holdOnAWatchedThread(Till till) throws InterruptedException {
    Semaphore held = new Semaphore(0);
    Thread holder =
        new Thread(() -> till.serve(() -> hold(held)), "watched") {
          @Override
          public StackTraceElement[] getStackTrace() {
            System.out.println("asked for its stack");
            return super.getStackTrace();
          }
        };
    holder.start();
    THREADS.add(holder);
    held.acquire();
    awaitBlocked(start(() -> till.serve(Scenes::nothing)));
  }

  private static void hold(Semaphore held) {
    held.release();
    RELEASE.acquireUninterruptibly();
  }

  private static void awaitBlocked(Thread waiter) {
    while (waiter.getState() == Thread.State.RUNNABLE) {
      Thread.yield();
    }
  }

  private static Thread start(Runnable task) {
    Thread thread = new Thread(task);
    thread.setDaemon(true);
    thread.start();
    THREADS.add(thread);
    return thread;
  }

  private static void nothing() {}

  private static void startThread() {
    new Thread(Scenes::nothing).start();
  }

  private static void release() throws InterruptedException {
    RELEASE.release();
    for (Thread thread : THREADS) {
      thread.join();
    }
    THREADS.clear();
  }

  private static String after(Runnable task, String result) {
    task.run();
    return result;
  }

  /** The operand takes several lines, and its type does not tell that the JDK's class is locked. */
  private static void lock(Object lock, Runnable task) {
    synchronized (
        List.of(lock) //
            .get(0)) {
      task.run();
    }
  }

  private static void lock(ReentrantLock lock, Runnable task) {
    lock.lock();
    try {
      task.run();
    } finally {
      lock.unlock();
    }
  }

  private static void nest(List<String> list) {
    for (int i = 0; i < 200_000; i++) {
      list.forEach(each -> list.set(0, each));
    }
  }

  /** Locks objects that the profiler has not seen while the heap is full, and then frees it. */
  private static void fillHeap() throws InterruptedException {
    Object[] locks = new Object[FULL_HEAP_ACQUISITIONS];
    for (int i = 0; i < locks.length; i++) {
      locks[i] = new Object();
    }
    lockAll(new Object[] {new Object()});
    Thread.sleep(1);
    long before = collections();
    addBallast();
    lockAll(locks);
    // The sampling thread rests for up to a second, and each collection may leave it some room.
    for (int i = 0; i < 25; i++) {
      Thread.sleep(100);
      addBallast();
    }
    ballast = null;
    System.out.println("collections " + (collections() - before));
  }

  private static void addBallast() {
    for (int size = 1 << 16; size > 0; ) {
      try {
        Object[] link = new Object[size];
        link[0] = ballast;
        ballast = link;
      } catch (OutOfMemoryError full) {
        size /= 16;
      }
    }
  }

  private static void lockAll(Object[] locks) {
    for (Object lock : locks) {
      synchronized (lock) {
        Thread.onSpinWait();
      }
    }
  }

  private static long collections() {
    return ManagementFactory.getGarbageCollectorMXBeans().stream()
        .mapToLong(collector -> collector.getCollectionCount())
        .sum();
  }

  private static void exhaustFiles() {
    try {
      while (true) {
        FILES.add(new FileInputStream("/dev/null"));
      }
    } catch (IOException atTheLimit) {
      // The heap is now full, as intended.
    }
  }

  private static void closeFiles() throws IOException {
    for (InputStream file : FILES) {
      file.close();
    }
    FILES.clear();
  }
}
