package dev.featherlock.examples.service;

import java.util.Random;
import java.util.concurrent.TimeUnit;

/** Makes up bursts of orders and has four workers ship them, until it is stopped. */
public final class OrderService {
  private static final int WORKERS = 4;
  private static final int ORDERS_PER_BURST = 8;
  private static final int ITEMS_PER_ORDER = 200;
  private static final int BURSTS_PER_LINE = 250;
  private static final long PAUSE_MILLIS = 20;

  private final OrderQueue queue = new OrderQueue();
  private final Warehouse warehouse = new Warehouse();

  private OrderService() {}

  public static void main(String[] args) throws InterruptedException {
    OrderService service = new OrderService();
    for (int i = 1; i <= WORKERS; i++) {
      Thread worker = new Thread(service::work, "worker-" + i);
      worker.setDaemon(true);
      worker.start();
    }
    service.takeOrders();
  }

  private void takeOrders() throws InterruptedException {
    Random random = new Random();
    for (long burst = 0; ; burst++) {
      if (burst % BURSTS_PER_LINE == 0) {
        System.out.println(warehouse.itemsShipped() + " items shipped");
      }
      for (int i = 0; i < ORDERS_PER_BURST; i++) {
        queue.put(random.ints(ITEMS_PER_ORDER, 0, Warehouse.PRODUCTS).toArray());
      }
      TimeUnit.MILLISECONDS.sleep(PAUSE_MILLIS);
    }
  }

  private void work() {
    Basket basket = new Basket();
    try {
      while (true) {
        for (int product : queue.take()) {
          basket.add(product);
        }
        warehouse.ship(basket);
        basket.clear();
      }
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
    }
  }
}
