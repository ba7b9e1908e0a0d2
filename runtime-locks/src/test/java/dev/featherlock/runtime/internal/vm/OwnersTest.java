package dev.featherlock.runtime.internal.vm;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;

class OwnersTest {
  private final CountDownLatch running = new CountDownLatch(2);
  private volatile boolean over;

  @Test
  void oneLookAtAllClearsOnlyThoseOutsideTheWindow() throws InterruptedException {
    Thread inside = new Thread(this::window);
    Thread outside = new Thread(this::spin);
    inside.start();
    outside.start();
    try {
      running.await();
      Owners.lookAtAll(7, OwnersTest.class, "window");
      assertThat(Owners.find(Threads.idOf(outside)).seenOutsideAt).isEqualTo(7);
      assertThat(Owners.find(Threads.idOf(inside)).seenOutsideAt).isZero();
    } finally {
      over = true;
    }
  }

  private void window() {
    spin();
  }

  private void spin() {
    Owners.enrol(Threads.currentId());
    running.countDown();
    while (!over) {
      Thread.onSpinWait();
    }
  }
}
