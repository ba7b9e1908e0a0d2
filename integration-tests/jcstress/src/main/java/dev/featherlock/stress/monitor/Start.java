package dev.featherlock.stress.monitor;

import java.util.concurrent.atomic.AtomicInteger;

/** Lines two actors up. Actors with many steps would otherwise drift apart and never meet. */
final class Start {
  private final AtomicInteger arrived = new AtomicInteger();

  void await() {
    arrived.incrementAndGet();
    while (arrived.get() < 2) {
      Thread.onSpinWait();
    }
  }
}
