package dev.featherlock.runtime.internal.algorithm;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.runtime.internal.events.Path;
import java.util.List;
import java.util.concurrent.ThreadFactory;
import org.junit.jupiter.api.Test;

class ReservationLockTest {
  private final CountedTransitions counted = new CountedTransitions();
  private final DrivenLock lock = new DrivenLock(new ReservationLock(counted));

  @Test
  void isReservedByTheFirstLocker() {
    assertThat(lock.touch()).isEqualTo(Path.ATOMIC);
    assertThat(lock.touch()).isEqualTo(Path.RESERVED);
    assertThat(counted.revocations).hasValue(0);
  }

  @Test
  void isCancelledForGoodByASecondThread() {
    lock.touch();
    assertThat(Contender.call(() -> List.of(lock.touch(), lock.touch()))).containsOnly(Path.ATOMIC);
    for (int i = 0; i < 1000; i++) {
      assertThat(lock.touch()).isEqualTo(Path.ATOMIC);
    }
    assertThat(counted.revocations).hasValue(1);
    assertThat(counted.inflations).hasValue(0);
  }

  @Test
  void aCancellationCarriesTheOwnersDepthOverToTheBaseLock() {
    lock.nesting(
        3,
        () -> {
          assertThat(Contender.call(lock::tryLock)).isEqualTo(Path.NONE);
          assertThat(counted.revocations).hasValue(1);
          assertThat(lock.holdCount()).isEqualTo(3);
        });
    assertThat(lock.holdCount()).isZero();
  }

  @Test
  void theBaseLockInflatesAndDeflatesButIsNotReservedAgain() {
    lock.lock();
    Contender<Integer> contender = new Contender<>(lock::touch).blocked();
    lock.unlock();
    contender.result();
    assertThat(counted.inflations).hasValue(1);
    assertThat(counted.deflations).hasValue(1);
    assertThat(List.of(lock.touch(), lock.touch())).containsOnly(Path.ATOMIC);
  }

  @Test
  void theOwnerCancelsWhenItsCountOverflows() {
    lock.nesting(255, () -> assertThat(counted.revocations).hasValue(0));
    lock.nesting(256, () -> assertThat(counted.revocations).hasValue(1));
  }

  @Test
  void aThreadThatCannotBeInspectedDoesNotReserve() {
    ThreadFactory overriding =
        work ->
            new Thread(work) {
              @Override
              public StackTraceElement[] getStackTrace() {
                return new StackTraceElement[0];
              }
            };
    assertThat(new Contender<>(overriding, () -> List.of(lock.touch(), lock.touch())).result())
        .containsOnly(Path.ATOMIC);
    assertThat(counted.revocations).hasValue(0);
  }
}
