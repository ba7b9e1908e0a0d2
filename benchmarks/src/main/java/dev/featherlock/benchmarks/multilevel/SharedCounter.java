package dev.featherlock.benchmarks.multilevel;

import dev.featherlock.multilevel.LockMode;
import dev.featherlock.multilevel.MultiLevelLock;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.concurrent.locks.StampedLock;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** All threads increment one counter: as much contention as there can be. */
@State(Scope.Benchmark)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
public class SharedCounter {
  @Param({"MULTI_LEVEL", "GLOBAL", "STAMPED", "STM"})
  public Guard guard = Guard.MULTI_LEVEL;

  long count;
  private Runnable increment = () -> {};

  /** Makes the guard. Its lock stands alone, with no ancestors. */
  @Setup
  public void choose() {
    increment =
        switch (guard) {
          case MULTI_LEVEL -> under(new MultiLevelLock().asLock(LockMode.X));
          case PER_ACCOUNT, GLOBAL -> under(new ReentrantReadWriteLock().writeLock());
          case STAMPED -> under(new StampedLock().asWriteLock());
          case STM -> inFirstAccountOf(new StmBank());
        };
  }

  /** One increment. */
  @Benchmark
  public void counter() {
    increment.run();
  }

  private Runnable under(Lock lock) {
    return () -> {
      lock.lock();
      try {
        count++;
      } finally {
        lock.unlock();
      }
    };
  }

  private static Runnable inFirstAccountOf(Bank bank) {
    return () -> bank.add(0, 1);
  }
}
