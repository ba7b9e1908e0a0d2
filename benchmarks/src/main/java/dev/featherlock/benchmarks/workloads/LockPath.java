package dev.featherlock.benchmarks.workloads;

import dev.featherlock.benchmarks.probe.Crew;

/** One thread that keeps taking one lock, by each route that the patterns leave out. */
final class LockPath implements Workload {
  private static final int STEPS = 100_000;

  @SuppressWarnings("UnusedVariable") // The work inside the lock.
  private static long staticCount;

  private final Runnable acquisition;

  /** Read between acquisitions, so that the JIT cannot merge them. */
  private volatile int one = 1;

  private LockPath(Runnable acquisition) {
    this.acquisition = acquisition;
  }

  /** A class whose own bytecode gives no sign that its instances are locked. */
  private static final class Passive {
    long value;
  }

  /** A synchronized static method. */
  static LockPath staticMethod() {
    return new LockPath(LockPath::incrementStatic);
  }

  /** A block whose operand's class cannot be told from its declared type. */
  static LockPath blockOn(Object lock) {
    Passive tally = new Passive();
    return new LockPath(
        () -> {
          synchronized (lock) {
            tally.value++;
          }
        });
  }

  /** A block on a class that has no synchronized code of its own. */
  static LockPath lockedByOthers() {
    Passive passive = new Passive();
    return new LockPath(
        () -> {
          synchronized (passive) {
            passive.value++;
          }
        });
  }

  /** An object that another thread used heavily, and never will again. */
  static LockPath moved() throws Exception {
    LockPath path = new LockPath(new Counter()::increment);
    new Crew(1).start(0, path::round).get();
    return path;
  }

  @Override
  public long round() {
    long steps = 0;
    for (int step = 0; step < STEPS; step++) {
      acquisition.run();
      steps += one;
    }
    return steps;
  }

  private static synchronized void incrementStatic() {
    staticCount++;
  }
}
