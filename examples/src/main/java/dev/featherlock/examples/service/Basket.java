package dev.featherlock.examples.service;

import java.util.Arrays;

/** Belongs to one worker, so its lock comes to be reserved. */
final class Basket {
  private final int[] quantities = new int[Warehouse.PRODUCTS];

  synchronized void add(int product) {
    quantities[product] = quantity(product) + 1;
  }

  synchronized int quantity(int product) {
    return quantities[product];
  }

  synchronized void clear() {
    Arrays.fill(quantities, 0);
  }
}
