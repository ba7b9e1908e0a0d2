package dev.featherlock.benchmarks.paths;

import java.io.StringWriter;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Threads;

/**
 * One lock and unlock by each route that application code takes.
 *
 * <p>JMH reads a volatile flag between calls, so the JIT cannot merge the locks of two calls. Which
 * lock is measured depends on the flags of the forked JVM alone.
 */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@State(Scope.Benchmark)
public class LockPaths {
  static long staticCount;

  private final Counter counter = new Counter();
  private final Object counterAsObject = new Counter();
  private final Object privateLock = new Object();
  private final Passive passive = new Passive();
  private final Object jdkObject = new StringWriter();
  private final Object[] ofSeveralClasses = {
    new Counter(), new Passive(), new Gauge(), new Object()
  };
  private final ReentrantLock reentrantLock = new ReentrantLock();
  private int count;

  /** The floor: the same increment with no lock. */
  @Benchmark
  public void noLock() {
    count++;
  }

  /** The JDK's explicit lock, which the agent leaves alone. */
  @Benchmark
  public void reentrantLock() {
    reentrantLock.lock();
    try {
      count++;
    } finally {
      reentrantLock.unlock();
    }
  }

  /** A synchronized instance method. */
  @Benchmark
  public void method() {
    counter.increment();
  }

  /** A synchronized method that calls another on the same object. */
  @Benchmark
  public void nested() {
    counter.incrementNested();
  }

  /** A synchronized static method. */
  @Benchmark
  public void staticMethod() {
    incrementStatic();
  }

  /** A block whose operand's class cannot be told from its declared type. */
  @Benchmark
  public void objectField() {
    synchronized (counterAsObject) {
      count++;
    }
  }

  /** A block on a private {@code new Object()}. */
  @Benchmark
  public void privateLock() {
    synchronized (privateLock) {
      count++;
    }
  }

  /** One block that meets four classes in turn. */
  @Benchmark
  public void severalClasses() {
    synchronized (ofSeveralClasses[count & 3]) {
      count++;
    }
  }

  /** A block on a class that has no synchronized code of its own. */
  @Benchmark
  public void lockedByOthers() {
    synchronized (passive) {
      passive.value++;
    }
  }

  /** A block on an object that must keep the JVM's monitor. */
  @Benchmark
  public void jdkObject() {
    synchronized (jdkObject) {
      count++;
    }
  }

  /** Two threads that do nothing but take one lock. */
  @Benchmark
  @Threads(2)
  public void contended() {
    counter.increment();
  }

  /** The same two threads on the JDK's explicit lock. */
  @Benchmark
  @Threads(2)
  public void reentrantLockContended() {
    reentrantLock();
  }

  /** A lock that threads have often passed between them, at a moment when it is free. */
  @Benchmark
  public void shared(Shared state) {
    state.counter.increment();
  }

  /** An object that another thread used heavily, and never will again. */
  @Benchmark
  public void moved(Moved state) {
    state.counter.increment();
  }

  private static synchronized void incrementStatic() {
    staticCount++;
  }
}
