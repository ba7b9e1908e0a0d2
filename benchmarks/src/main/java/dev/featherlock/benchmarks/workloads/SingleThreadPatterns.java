package dev.featherlock.benchmarks.workloads;

import java.util.Hashtable;
import java.util.Vector;
import java.util.stream.Stream;

/** Locking patterns in which no object is seen by a second thread. */
final class SingleThreadPatterns {
  private static final int STEPS = 100_000;
  private static final int OBJECTS = 256;
  private static final int INDEX_MASK = OBJECTS - 1;

  private SingleThreadPatterns() {}

  /** Long-lived objects, locked in turn. */
  static final class Uncontended implements Workload {
    private final Counter[] counters = Counter.array(OBJECTS);

    @Override
    public long round() {
      for (int step = 0; step < STEPS; step++) {
        counters[step & INDEX_MASK].increment();
      }
      return Counter.drain(counters);
    }
  }

  /** Each outer acquisition holds two more of the same lock. */
  static final class Nested implements Workload {
    private final Counter[] counters = Counter.array(OBJECTS);

    @Override
    public long round() {
      for (int step = 0; step < STEPS; step++) {
        counters[step & INDEX_MASK].incrementTwice();
      }
      return Counter.drain(counters);
    }
  }

  /** Each object reaches the heap, is locked once, and soon becomes garbage. */
  static final class ShortLived implements Workload {
    private final Counter[] survivors = Counter.array(OBJECTS);

    @Override
    public long round() {
      for (int step = 0; step < STEPS; step++) {
        Counter fresh = new Counter();
        survivors[step & INDEX_MASK] = fresh;
        fresh.increment();
      }
      return Counter.drain(survivors);
    }
  }

  /** As {@link ShortLived}, but nothing at load time shows which class the block will lock. */
  static final class ShortLivedBare implements Workload {
    private final Object[] survivors = new Object[OBJECTS];

    static final class Cell {
      int value;
    }

    @Override
    public long round() {
      long total = 0;
      for (int step = 0; step < STEPS; step++) {
        Cell fresh = new Cell();
        survivors[step & INDEX_MASK] = fresh;
        synchronized (survivors[step & INDEX_MASK]) {
          total += ++fresh.value;
        }
      }
      return total;
    }
  }

  /** Objects that stay local, so that escape analysis removes both them and their locks. */
  static final class Elided implements Workload {
    private long hash;

    @Override
    public long round() {
      hash = 1;
      for (int step = 0; step < 5 * STEPS; step++) {
        Counter local = new Counter();
        local.value = hash * 31 + step;
        local.increment();
        hash = local.value;
      }
      return hash;
    }
  }

  /** One block that meets long-lived objects of six classes, as a framework's does. */
  static final class ManyClasses implements Workload {
    private final Object[] locks = {
      new Part(), new Part() {}, new Part() {}, new Part() {}, new Part() {}, new Part() {}
    };

    static class Part {
      long uses;

      final synchronized long drain() {
        long drained = uses;
        uses = 0;
        return drained;
      }
    }

    @Override
    public long round() {
      for (int pass = 0; pass < STEPS / locks.length; pass++) {
        for (Object lock : locks) {
          synchronized (lock) {
            ((Part) lock).uses++;
          }
        }
      }
      long total = 0;
      for (Object lock : locks) {
        total += ((Part) lock).drain();
      }
      return total;
    }
  }

  /** Lock striping: one block that goes from one {@code new Object()} to another. */
  static final class ManyPlainObjects implements Workload {
    private static final int STRIPES = 4_096;
    private static final int STRIDE = 37;

    private final Object[] stripes = Stream.generate(Object::new).limit(STRIPES).toArray();

    @Override
    public long round() {
      long total = 0;
      for (int step = 0; step < STEPS; step++) {
        synchronized (stripes[(step * STRIDE) & (STRIPES - 1)]) {
          total += step;
        }
      }
      return total;
    }
  }

  /** One block on objects whose monitors the agent must leave to the JVM. */
  static final class JdkObjects implements Workload {
    @SuppressWarnings("JdkObsolete") // Chosen because the JDK locks them too.
    private final Object[] locks = {
      new Vector<>(), new StringBuffer(), new Hashtable<>(), new int[0]
    };

    @Override
    public long round() {
      long total = 0;
      for (int step = 0; step < STEPS; step++) {
        synchronized (locks[step & 3]) {
          total += step;
        }
      }
      return total;
    }
  }
}
