package dev.featherlock.agent.internal.report;

import dev.featherlock.runtime.internal.vm.Threads;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import jdk.internal.misc.Unsafe;
import org.jspecify.annotations.Nullable;

/**
 * Times each sort of lock on this processor, for a tenth of a second or so. The loops have the
 * loads, stores and atomic instructions of the real paths, which would count themselves.
 */
final class Calibration {
  private static final int LOCKS = 64;
  private static final int PASSES = 16;
  private static final long SLICE_NANOS = 30_000_000;
  private static final int MAX_SLICES = 12;

  /** The JIT is taken to have finished once several slices in a row have brought almost no gain. */
  private static final int CALM_SLICES = 2;

  private static final double GAIN = 0.9;

  private static final Unsafe UNSAFE = Unsafe.getUnsafe();
  private static final long WORD = UNSAFE.objectFieldOffset(Lock.class, "word");
  private static final ThreadLocal<Lock> VISITOR = new ThreadLocal<>();

  private static final int RETRIES = 5;

  private static @Nullable Costs costs;
  private static int attempts;

  private final Lock[] locks = Stream.generate(Lock::new).limit(LOCKS).toArray(Lock[]::new);
  private final IdentityHashMap<Lock, Lock> table = new IdentityHashMap<>();
  private volatile long epoch;

  private static final class Lock {
    @SuppressWarnings("UnusedVariable") // The field is accessed through WORD.
    long word;

    long uses;
  }

  private Calibration() {}

  static synchronized Costs costs() {
    if (costs == null || (!costs.steady() && attempts++ < RETRIES)) {
      costs = new Calibration().measure();
    }
    return costs;
  }

  /** The loops take turns, and the quickest round of each counts. */
  private Costs measure() {
    Stream.of(locks).forEach(lock -> table.put(lock, lock));
    VISITOR.set(locks[0]);
    List<Runnable> loops =
        List.of(this::onMonitors, this::reserved, this::atomic, this::profiledMonitors);
    double[] best = new double[loops.size()];
    Arrays.fill(best, Double.MAX_VALUE);
    int calm = 0;
    for (int slice = 0; slice < MAX_SLICES && calm < CALM_SLICES; slice++) {
      double[] before = best.clone();
      for (long end = System.nanoTime() + SLICE_NANOS; System.nanoTime() - end < 0; ) {
        for (int i = 0; i < best.length; i++) {
          best[i] = Math.min(best[i], time(loops.get(i)));
        }
      }
      boolean gained = IntStream.range(0, best.length).anyMatch(i -> best[i] < GAIN * before[i]);
      // Plain stores that take half as long as the monitor are not fully compiled yet.
      calm = gained || 2 * best[1] > best[0] ? 0 : calm + 1;
    }
    VISITOR.remove();
    double reserved = best[1];
    // The slow path reads the word, the flags and the mode again around its one instruction.
    double atomic = Math.round(10 * (best[2] + 2 * reserved)) / 10.0;
    return new Costs(best[0], atomic, reserved, reserved, reserved, best[3], calm == CALM_SLICES);
  }

  private static double time(Runnable pass) {
    long start = System.nanoTime();
    for (int i = 0; i < PASSES; i++) {
      pass.run();
    }
    return Math.round(10.0 * (System.nanoTime() - start) / (PASSES * LOCKS)) / 10.0;
  }

  private void onMonitors() {
    for (Lock lock : locks) {
      synchronized (lock) {
        lock.uses++;
      }
    }
  }

  private void reserved() {
    for (Lock lock : locks) {
      long word = UNSAFE.getLong(lock, WORD);
      if (word == epoch) {
        UNSAFE.putLong(lock, WORD, Threads.currentId());
        lock.uses++;
        UNSAFE.putLongRelease(lock, WORD, word);
      }
    }
  }

  private void atomic() {
    for (Lock lock : locks) {
      if (UNSAFE.compareAndSetLong(lock, WORD, 0, Threads.currentId())) {
        lock.uses++;
        UNSAFE.putLongRelease(lock, WORD, 0);
      }
    }
  }

  /** A thread reports as it arrives, enters and leaves. */
  private void profiledMonitors() {
    for (Lock lock : locks) {
      for (int step = 0; step < 3; step++) {
        Objects.requireNonNull(VISITOR.get()).uses += table.getOrDefault(lock, lock).uses & 1;
      }
    }
  }
}
