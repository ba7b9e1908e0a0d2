package dev.featherlock.runtime.internal.algorithm;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.runtime.internal.events.Path;
import dev.featherlock.runtime.internal.vm.Threads;
import org.junit.jupiter.api.Test;

class ThinLockTest {
  private final CountedTransitions counted = new CountedTransitions();
  private final DrivenLock lock = new DrivenLock(new ThinLock(counted));

  @Test
  void staysThinWhileThreadsTakeTurns() {
    lock.holding(() -> assertThat(lock.word()).isEqualTo(Threads.currentId()));
    assertThat(Contender.call(lock::touch)).isEqualTo(Path.ATOMIC);
    assertThat(lock.word()).isZero();
    assertThat(counted.inflations).hasValue(0);
  }

  @Test
  void inflatesWhenTheCountOverflows() {
    lock.nesting(256, () -> assertThat(counted.inflations).hasValue(0));
    lock.nesting(257, () -> assertThat(counted.inflations).hasValue(1));
    assertThat(lock.word()).isEqualTo(ThinLock.SHAPE);
  }

  @Test
  void isInflatedByTheContenderOnceItHasTheLockAndNeverDeflates() {
    lock.lock();
    Contender<Integer> contender = new Contender<>(lock::touch).blocked();
    assertThat(lock.word()).isEqualTo(Threads.currentId());
    assertThat(counted.inflations).hasValue(0);
    lock.unlock();
    contender.result();
    for (int i = 0; i < 1000; i++) {
      lock.touch();
    }
    assertThat(lock.word()).isEqualTo(ThinLock.SHAPE);
    assertThat(counted.inflations).hasValue(1);
    assertThat(counted.deflations).hasValue(0);
  }
}
