package dev.featherlock.runtime.internal.algorithm;

import static dev.featherlock.runtime.internal.algorithm.TentativeOwnershipLock.IN_PHASE_2;
import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.runtime.internal.events.Path;
import dev.featherlock.runtime.internal.vm.Threads;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TentativeOwnershipLockTest {
  private static final long TEL1 = 1L << 40;
  private static final long TEL2 = 1L << 48;
  private static final long FAIL = 1L << 56;

  private final CountedTransitions counted = new CountedTransitions();
  private final TentativeOwnershipLock algorithm = new TentativeOwnershipLock(counted);
  private final DrivenLock lock = new DrivenLock(algorithm);

  @Test
  void ownershipShiftsToEachNewThreadAndStaysThere() {
    assertThat(twice()).containsExactly(Path.ATOMIC, Path.RESERVED);
    assertThat(Contender.call(this::twice)).containsExactly(Path.ATOMIC, Path.RESERVED);
    assertThat(twice()).containsExactly(Path.ATOMIC, Path.RESERVED);
    assertThat(lock.word()).isEqualTo(Threads.currentId());
    assertThat(counted.threadShifts).hasValue(3);
    assertThat(counted.collisions).hasValue(0);
  }

  @Test
  void anOwnerOvertakenInPhase1NotifiesACollisionAndResetsTheFlags() {
    lock.touch();
    Contender.call(lock::touch);
    assertThat(resumeAfterFirstTest()).isEqualTo(Path.NONE);
    assertThat(counted.collisions).hasValue(1);
    assertThat(lock.word() & (TEL1 | TEL2 | FAIL)).isEqualTo(TEL1 | FAIL);

    assertThat(lock.lock()).isEqualTo(Path.ATOMIC);
    assertThat(counted.flagResets).hasValue(1);
    assertThat(counted.phase2Retries).hasValue(0);
    assertThat(lock.word()).isEqualTo(Threads.currentId() | TEL1 | TEL2);
  }

  @Test
  void aCollisionDoesNotDisturbTheHolder() {
    lock.touch();
    Contender.call(lock::lock);
    assertThat(resumeAfterFirstTest()).isEqualTo(Path.NONE);
    assertThat(lock.tryLock()).isEqualTo(Path.NONE);
    lock.unlock();
    assertThat(lock.touch()).isEqualTo(Path.ATOMIC);
    assertThat(counted.flagResets).hasValue(0);
  }

  /** The paper's example, with this thread as the owner that has yet to store tel2. */
  @Test
  void aFlagResetWaitsForTheThreadInPhase2() {
    setState(TEL1 | FAIL, IN_PHASE_2);
    Contender<Integer> resetter = new Contender<>(lock::touch);
    Contender.await("the check", () -> counted.phase2Retries.get() > 100 || resetter.isDone());
    assertThat(resetter.isDone()).isFalse();

    UNSAFE.getAndBitwiseOrLong(lock.record, lock.domain.word, TEL2);
    UNSAFE.getAndAddInt(lock.record, lock.domain.flags, -IN_PHASE_2);
    assertThat(resetter.result()).isEqualTo(Path.ATOMIC);
    assertThat(counted.flagResets).hasValue(1);
    assertThat(lock.word()).isEqualTo(Threads.idOf(resetter.thread));
  }

  @ParameterizedTest
  @CsvSource({"false, false", "true, false", "true, true", "false, true"})
  void testsThatOverflowedTheStackAreRolledBack(boolean isCounted, boolean storedTel2) {
    setState(TEL1 | (storedTel2 ? TEL2 : 0), isCounted ? IN_PHASE_2 : 0);
    lock.deferRollback(algorithm.rollbacks[(isCounted ? 1 : 0) + (storedTel2 ? 2 : 0)]);

    assertThat(Contender.call(lock::touch)).isEqualTo(Path.ATOMIC);
    assertThat(lock.flags()).isZero();
  }

  @Test
  void aContenderQueuesInsteadOfSpinningForEver() {
    lock.lock();
    Contender<Integer> contender = new Contender<>(lock::touch).blocked();
    assertThat(counted.inflations).hasValue(1);
    lock.unlock();
    contender.result();
    assertThat(counted.deflations).hasValue(1);
  }

  private List<Integer> twice() {
    return List.of(lock.touch(), lock.touch());
  }

  private int resumeAfterFirstTest() {
    return algorithm.extendOwnership(lock.record, lock.domain, Threads.currentId());
  }

  /**
   * Puts the lock in a state that normally lasts only an instant, with this thread as its owner.
   */
  private void setState(long tels, int flags) {
    UNSAFE.putLongVolatile(lock.record, lock.domain.word, Threads.currentId() | tels);
    UNSAFE.putIntVolatile(lock.record, lock.domain.flags, flags);
  }
}
