package dev.featherlock.runtime.internal.profile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.runtime.internal.vm.Threads;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(120)
class StripedCountersTest {
  private final AtomicInteger budget = new AtomicInteger(1_000);
  private final StripedCounters cells = new StripedCounters(budget);

  @Test
  void aBusyThreadGetsACellAndAQuietOneDoesNot() {
    count(StripedCounters.PERIOD - 1);
    assertThat(budget).hasValue(1_000);

    count(1);
    assertThat(cells.tryIncrement(Threads.currentId(), 2)).isTrue();
    assertThat(cells.sum()).containsExactly(0, StripedCounters.PERIOD, 1, 0, 0, 0);
  }

  @Test
  void staysExactWithNoBudget() {
    budget.set(0);
    count(10_000);
    assertThat(cells.sum()[1]).isEqualTo(10_000);
    assertThat(budget).hasValue(0);
  }

  @Test
  void threadsThatShareASlotLoseNoCountAndReadersNeverSeeItFall() throws InterruptedException {
    List<Thread> threads = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      threads.add(inFirstSlot(() -> count(5_000_000)));
    }
    threads.forEach(Thread::start);
    for (long last = 0; threads.stream().anyMatch(Thread::isAlive); Thread.sleep(1)) {
      long now = cells.sum()[1];
      assertThat(now).isGreaterThanOrEqualTo(last);
      last = now;
    }
    assertThat(cells.sum()[1]).isEqualTo(20_000_000);
  }

  @Test
  void aCellPassesFromAThreadThatHasEndedAndDoesNotKeepIt() throws InterruptedException {
    WeakReference<Thread> ended = new WeakReference<>(null);
    for (int i = 0; i < 20; i++) {
      AtomicBoolean owned = new AtomicBoolean();
      ended =
          run(
              () -> {
                count(999);
                owned.set(cells.tryIncrement(Threads.currentId(), 1));
              });
      assertThat(owned).isTrue();
    }
    assertThat(cells.sum()[1]).isEqualTo(20_000);
    assertThat(budget).hasValue(999);
    while (!ended.refersTo(null)) {
      System.gc();
    }
  }

  private void count(int times) {
    for (int i = 0; i < times; i++) {
      cells.increment(Threads.currentId(), 1);
    }
  }

  private static WeakReference<Thread> run(Runnable work) throws InterruptedException {
    Thread thread = inFirstSlot(work);
    thread.start();
    thread.join();
    return new WeakReference<>(thread);
  }

  private static Thread inFirstSlot(Runnable work) {
    while (true) {
      Thread thread = new Thread(work);
      if (Threads.idOf(thread) % StripedCounters.SLOTS == 0) {
        return thread;
      }
    }
  }
}
