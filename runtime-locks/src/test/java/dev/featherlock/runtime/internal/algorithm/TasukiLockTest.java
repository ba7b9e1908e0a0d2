package dev.featherlock.runtime.internal.algorithm;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.runtime.internal.vm.Threads;
import org.junit.jupiter.api.Test;

class TasukiLockTest {
  private final CountedTransitions counted = new CountedTransitions();
  private final DrivenLock lock = new DrivenLock(new TasukiLock(counted));

  @Test
  void aContenderSetsTheContentionBitThenInflatesThenDeflates() {
    lock.lock();
    Contender<Long> contender = new Contender<>(this::wordWhileHeld).blocked();
    assertThat(lock.flags()).isOne();
    assertThat(lock.word()).isEqualTo(Threads.currentId());
    lock.unlock();
    assertThat(contender.result()).isEqualTo(ThinLock.SHAPE);
    assertThat(counted.inflations).hasValue(1);
    assertThat(counted.deflations).hasValue(1);
    assertThat(lock.word()).isZero();
    assertThat(lock.flags()).isZero();
  }

  @Test
  void inflatesWhenTheCountOverflowsAndDeflatesAtTheOutermostRelease() {
    lock.holding(
        () -> {
          lock.nesting(255, () -> assertThat(counted.inflations).hasValue(0));
          lock.nesting(256, () -> assertThat(counted.inflations).hasValue(1));
          assertThat(counted.deflations).hasValue(0);
        });
    assertThat(counted.deflations).hasValue(1);
  }

  @Test
  void staysFatWhileAThreadIsBlocked() {
    lock.lock();
    lock.nesting(256, () -> {});
    Contender<Long> contender = new Contender<>(this::wordWhileHeld).blocked();
    lock.unlock();
    assertThat(contender.result()).isEqualTo(ThinLock.SHAPE);
    assertThat(counted.inflations).hasValue(1);
    assertThat(counted.deflations).hasValue(1);
  }

  @Test
  void waitsLongerToDeflateALockThatKeepsInflating() {
    for (int round = 0; round < 100; round++) {
      lock.nesting(257, () -> {});
      int quietReleases = 0;
      for (; lock.word() != 0; quietReleases++) {
        lock.touch();
      }
      assertThat(quietReleases).isEqualTo(Math.min(round, 64));
    }
  }

  private long wordWhileHeld() {
    lock.lock();
    long word = lock.word();
    lock.unlock();
    return word;
  }
}
