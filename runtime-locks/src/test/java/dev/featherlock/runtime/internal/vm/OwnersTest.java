package dev.featherlock.runtime.internal.vm;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;

class OwnersTest {
  private final CountDownLatch running = new CountDownLatch(1);
  private volatile boolean over;

  @Test
  void onlyARunningOwnerHasToBeStopped() throws InterruptedException {
    Thread thread = new Thread(this::spin);
    thread.start();
    running.await();
    Owners.Owner owner = Owners.find(Threads.idOf(thread));
    try {
      assertThat(Handshake.stop(owner))
          .isEqualTo(
              Handshake.STOPS_ALL ? Handshake.Stopped.EVERY_THREAD : Handshake.Stopped.OWNER);
    } finally {
      over = true;
    }
    thread.join();
    assertThat(Handshake.stop(owner)).isEqualTo(Handshake.Stopped.NOBODY);
  }

  @Test
  void everyLiveThreadIsFoundAfterTheTableHasGrown() throws InterruptedException {
    List<Thread> threads = new ArrayList<>();
    for (int i = 0; i < 1_500; i++) {
      Thread thread = new Thread(() -> Owners.enrol(Threads.currentId()));
      threads.add(thread);
      thread.start();
      thread.join();
    }
    assertThat(threads)
        .allSatisfy(thread -> assertThat(Owners.find(Threads.idOf(thread)).get()).isSameAs(thread));
  }

  private void spin() {
    Owners.enrol(Threads.currentId());
    running.countDown();
    while (!over) {
      Thread.onSpinWait();
    }
  }
}
