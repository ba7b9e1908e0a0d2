package dev.featherlock.runtime.internal.algorithm;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.runtime.internal.events.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AsymmetricLockTest {
  private final CountedTransitions counted = new CountedTransitions();
  private final DrivenLock lock = new DrivenLock(new AsymmetricLock(counted));

  @Test
  void theFirstLockerKeepsItsReservationWhileOthersCompareAndSwap() {
    assertThat(lock.touch()).isEqualTo(Path.ATOMIC);
    for (int turn = 0; turn < 3; turn++) {
      assertThat(lock.touch()).isEqualTo(Path.RESERVED);
      assertThat(Contender.call(() -> List.of(lock.touch(), lock.touch())))
          .containsOnly(Path.ATOMIC);
    }
    assertThat(counted.revocations).hasValue(0);
    assertThat(counted.inflations).hasValue(0);
  }

  @Test
  void theReservationOutlivesInflation() {
    lock.contend();
    assertThat(counted.inflations).hasValue(1);
    assertThat(counted.deflations).hasValue(1);
    assertThat(lock.touch()).isEqualTo(Path.RESERVED);
    assertThat(counted.revocations).hasValue(0);
  }

  @Test
  void eitherSideInflatesWhenItsDepthOverflows() {
    lock.nesting(15, () -> assertThat(counted.inflations).hasValue(0));
    lock.nesting(16, () -> assertThat(counted.inflations).hasValue(1));
    Contender.call(
        () -> {
          lock.nesting(15, () -> assertThat(counted.inflations).hasValue(1));
          lock.nesting(16, () -> assertThat(counted.inflations).hasValue(2));
          return lock.touch();
        });
    assertThat(lock.touch()).isEqualTo(Path.RESERVED);
  }

  @ParameterizedTest
  @CsvSource({"0, 0", "1, 1"})
  void onlyAnIdWithNoRoomGoesThroughTheFatLock(long pastLimit, int inflations) {
    long id = AsymmetricLock.MAX_ID + pastLimit;
    assertThat(new Contender<>(work -> Contender.withId(work, id), lock::touch).result())
        .isEqualTo(Path.ATOMIC);
    assertThat(counted.inflations).hasValue(inflations);
    assertThat(lock.touch()).isEqualTo(Path.ATOMIC);
  }

  /**
   * The test adds the deferred unlock itself. {@link StackOverflowTest} has a real overflow do so.
   */
  @Test
  void aStatusThatAnOverflowLeftRaisedIsLoweredByAContender() {
    lock.lock();
    Contender<Integer> contender = new Contender<>(lock::touch).blocked();
    lock.deferRollback((AsymmetricLock) lock.algorithm);

    assertThat(contender.result()).isEqualTo(Path.CONTENDED);
    assertThat(lock.touch()).isEqualTo(Path.RESERVED);
  }
}
