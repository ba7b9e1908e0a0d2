package dev.featherlock.benchmarks.workloads;

import java.util.Arrays;

/** The smallest class that locks itself. */
public final class Counter {
  long value;

  /** This many new counters. */
  public static Counter[] array(int length) {
    Counter[] counters = new Counter[length];
    Arrays.setAll(counters, i -> new Counter());
    return counters;
  }

  /** Sums and resets counters that no other thread is using, without locking them. */
  public static long drain(Counter... counters) {
    long total = 0;
    for (Counter counter : counters) {
      total += counter.value;
      counter.value = 0;
    }
    return total;
  }

  /** One acquisition. */
  public synchronized void increment() {
    value++;
  }

  synchronized void incrementTwice() {
    increment();
    increment();
  }
}
