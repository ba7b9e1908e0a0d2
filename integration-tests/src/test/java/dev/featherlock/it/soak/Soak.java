package dev.featherlock.it.soak;

import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.atomic.LongAdder;

/**
 * Has a stream of short-lived threads use shared, replaced and private locks for the given number
 * of seconds. Prints the live heap as it goes, and at the end its totals.
 */
final class Soak {
  static final int HEAP_SAMPLES = 20;

  private static final int LANES = 4;
  private static final int PERMANENT = 16;
  private static final int SHARED = 64;
  private static final int BURSTS = 40;
  private static final long PATIENCE_MILLIS = 120_000;

  private final AtomicReferenceArray<Tally> shared = new AtomicReferenceArray<>(SHARED);
  private final List<ThreadFactory> factories = factories();
  private final LongAdder made = new LongAdder();
  private final LongAdder counted = new LongAdder();
  private final LongAdder objects = new LongAdder();
  private final LongAdder threads = new LongAdder();
  private final LongAdder rallies = new LongAdder();
  private final LongAdder takenOver = new LongAdder();
  private volatile boolean over;

  public static void main(String[] args) throws InterruptedException {
    Thread.setDefaultUncaughtExceptionHandler(
        (thread, failure) -> {
          failure.printStackTrace();
          Runtime.getRuntime().halt(1);
        });
    new Soak().run(Long.parseLong(args[0]));
  }

  private void run(long seconds) throws InterruptedException {
    for (int slot = 0; slot < SHARED; slot++) {
      shared.set(slot, newTally(slot));
    }
    List<Thread> lanes = new ArrayList<>();
    for (int i = 0; i < LANES; i++) {
      lanes.add(start(Thread::new, this::churn));
    }
    for (int i = 0; i < HEAP_SAMPLES; i++) {
      TimeUnit.MILLISECONDS.sleep(seconds * 1_000 / HEAP_SAMPLES);
      System.gc();
      System.out.println("heap " + heapAfterCollection());
    }
    over = true;
    lanes.forEach(Soak::finish);
    for (int slot = 0; slot < SHARED; slot++) {
      counted.add(shared.get(slot).close());
    }
    System.out.printf(
        "made %s%ncounted %s%nobjects %s%nthreads %s%nrallies %s%ntakenOver %s%n",
        made, counted, objects, threads, rallies, takenOver);
  }

  private void churn() {
    while (!over) {
      finish(start(anyFactory(), this::work));
      // This is checked during the run, because a shared lock may well be back with the JVM by the
      // end.
      takenOver.add(shared.get(ThreadLocalRandom.current().nextInt(SHARED)).isTakenOver() ? 1 : 0);
    }
  }

  private void work() {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    for (int burst = 0; burst < BURSTS; burst++) {
      int slot = random.nextInt(SHARED);
      addTo(shared.get(slot), 1 << random.nextInt(12));
      if (slot >= PERMANENT && random.nextInt(16) == 0) {
        counted.add(shared.getAndSet(slot, newTally(slot)).close());
      }
      Tally own = newTally(burst);
      addTo(own, 1 << random.nextInt(12));
      counted.add(own.close());
    }
    Rally rally = new Rally(random.nextBoolean());
    if (random.nextBoolean()) {
      rally.warmUp();
    }
    Thread partner = start(anyFactory(), () -> rally.play(1));
    rally.play(0);
    finish(partner);
    rallies.increment();
  }

  private void addTo(Tally tally, int times) {
    int added = 0;
    while (added < times && tally.add()) {
      added++;
    }
    made.add(added);
  }

  private Tally newTally(int number) {
    objects.increment();
    return Tally.ofKind(number);
  }

  private ThreadFactory anyFactory() {
    return factories.get(ThreadLocalRandom.current().nextInt(factories.size()));
  }

  private Thread start(ThreadFactory factory, Runnable task) {
    Thread thread = factory.newThread(task);
    thread.start();
    threads.increment();
    return thread;
  }

  private static void finish(Thread thread) {
    try {
      thread.join(PATIENCE_MILLIS);
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
    if (thread.isAlive()) {
      IllegalStateException stuck = new IllegalStateException("Stuck: " + thread);
      stuck.setStackTrace(thread.getStackTrace());
      throw stuck;
    }
  }

  /**
   * The current usage would not do, because it includes whatever the threads have allocated since.
   */
  private static long heapAfterCollection() {
    return ManagementFactory.getMemoryPoolMXBeans().stream()
        .filter(pool -> pool.getCollectionUsage() != null)
        .mapToLong(pool -> pool.getCollectionUsage().getUsed())
        .sum();
  }

  /** Platform threads, and virtual ones if the JDK has them. */
  private static List<ThreadFactory> factories() {
    ThreadFactory platform = Executors.defaultThreadFactory();
    if (Runtime.version().feature() < 21) {
      return List.of(platform);
    }
    try {
      Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
      Object virtual =
          Class.forName("java.lang.Thread$Builder").getMethod("factory").invoke(builder);
      return List.of(platform, (ThreadFactory) virtual);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }
}
