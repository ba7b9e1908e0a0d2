package dev.featherlock.runtime.internal.vm;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

@SuppressWarnings("WaitNotInLoop") // A wait inflates the monitor.
class ObjectHeaderTest {
  private final Object lock = new Object();

  @Test
  void theHashOfAHeldObjectIsFoundWhereverTheLockHasPutIt() throws InterruptedException {
    int hash = System.identityHashCode(lock);
    assertThat(ObjectHeader.hashInPlace(lock)).isEqualTo(hash);
    synchronized (lock) {
      assertThat(ObjectHeader.hashOfHeld(lock)).isEqualTo(hash);
      assertThat(ObjectHeader.hashInPlace(lock)).isEqualTo(ObjectHeader.UNKNOWN);
      lock.wait(1);
      assertThat(ObjectHeader.hashOfHeld(lock)).isEqualTo(hash);
    }
  }

  @Test
  void lookingGivesTheObjectNoHash() throws InterruptedException {
    synchronized (lock) {
      assertThat(ObjectHeader.hashOfHeld(lock)).isZero();
      lock.wait(1);
      assertThat(ObjectHeader.hashOfHeld(lock)).isZero();
    }
  }
}
