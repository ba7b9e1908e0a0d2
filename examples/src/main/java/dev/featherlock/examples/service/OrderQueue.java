package dev.featherlock.examples.service;

import java.util.ArrayDeque;
import java.util.Queue;

/** Passes orders from thread to thread, with {@code wait} and {@code notifyAll}. */
final class OrderQueue {
  private static final int CAPACITY = 64;

  private final Queue<int[]> orders = new ArrayDeque<>();

  synchronized void put(int[] products) throws InterruptedException {
    while (orders.size() == CAPACITY) {
      wait();
    }
    orders.add(products);
    notifyAll();
  }

  synchronized int[] take() throws InterruptedException {
    while (orders.isEmpty()) {
      wait();
    }
    notifyAll();
    return orders.remove();
  }
}
