package dev.featherlock.runtime.internal.algorithm;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.runtime.internal.events.Path;
import dev.featherlock.runtime.internal.parking.Partition;
import dev.featherlock.runtime.internal.parking.Waiter;
import dev.featherlock.runtime.internal.vm.Memory;
import dev.featherlock.runtime.internal.vm.Threads;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class BaconLockTest {
  private static final long BACON_BIT = 1L << 45;

  private final CountedTransitions counted = new CountedTransitions();
  private final DrivenLock lock = new DrivenLock(new BaconLock(counted));

  @Test
  void handsOffInOrderOfArrivalAndLetsNobodyBarge() {
    List<Integer> order = new ArrayList<>();
    List<Contender<Integer>> contenders = new ArrayList<>();
    lock.lock();
    for (int i = 0; i < 5; i++) {
      int arrival = i;
      contenders.add(new Contender<>(() -> lock.holding(() -> order.add(arrival))).blocked());
    }
    lock.unlock();
    lock.holding(() -> order.add(5));
    contenders.forEach(Contender::result);
    assertThat(order).containsExactly(0, 1, 2, 3, 4, 5);
    assertThat(counted.handOffs).hasValueBetween(5, 6);
  }

  @Test
  void theBitAndTheFatLockLastAsLongAsTheQueue() {
    lock.lock();
    assertThat(hasFatLock()).isFalse();
    Contender<Integer> contender = new Contender<>(lock::lock).blocked();
    assertThat(lock.word()).isEqualTo(Threads.currentId() | BACON_BIT);
    assertThat(hasFatLock()).isTrue();
    lock.unlock();
    assertThat(contender.result()).isEqualTo(Path.CONTENDED);
    assertThat(lock.word()).isEqualTo(Threads.idOf(contender.thread));
    assertThat(hasFatLock()).isFalse();
    assertThat(counted.inflations).hasValue(1);
    assertThat(counted.deflations).hasValue(1);
  }

  @Test
  void aLockIsNotKeptForAFirstThreadThatNeverAnswers() {
    Waiter stopped = Contender.call(() -> Blocking.join(lock.record, lock.algorithm, null));
    Memory.UNSAFE.putLong(lock.record, lock.domain.word, BACON_BIT);
    assertThat(lock.tryLock()).isEqualTo(Path.NONE);
    Contender.await("the lock", () -> lock.tryLock() != Path.NONE);
    Blocking.leave(lock.record, stopped, null);
  }

  @Test
  void deepNestingIsCountedWithoutAFatLock() {
    lock.nesting(
        42,
        () -> {
          assertThat(lock.holdCount()).isEqualTo(42);
          assertThat(hasFatLock()).isFalse();
        });
    assertThat(lock.word()).isZero();
    assertThat(lock.flags()).isZero();
  }

  private boolean hasFatLock() {
    Partition partition = Partition.of(lock.record);
    synchronized (partition) {
      return partition.find(lock.record) != null;
    }
  }
}
