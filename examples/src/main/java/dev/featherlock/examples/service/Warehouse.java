package dev.featherlock.examples.service;

import java.util.Arrays;
import java.util.concurrent.TimeUnit;

/** Shared by all workers, and slow with its lock held: the lock that the dashboard should find. */
final class Warehouse {
  static final int PRODUCTS = 16;

  /** Stands for a write to a database. */
  private static final long COMMIT_MILLIS = 1;

  private final long[] shipped = new long[PRODUCTS];

  synchronized void ship(Basket basket) throws InterruptedException {
    for (int product = 0; product < PRODUCTS; product++) {
      shipped[product] += basket.quantity(product);
    }
    TimeUnit.MILLISECONDS.sleep(COMMIT_MILLIS);
  }

  synchronized long itemsShipped() {
    return Arrays.stream(shipped).sum();
  }
}
