package dev.featherlock.runtime.internal.algorithm;

import static dev.featherlock.runtime.internal.algorithm.AdaptiveHints.LONGEST_STREAK;
import static dev.featherlock.runtime.internal.policy.SharingPolicy.MAX_HAND_OVERS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.runtime.internal.events.Path;
import dev.featherlock.runtime.internal.parking.DeferredUnlocks;
import dev.featherlock.runtime.internal.parking.Waiter;
import dev.featherlock.runtime.internal.policy.SharingPolicy;
import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.vm.Memory;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class AdaptiveLockTest {
  private final AdaptiveLock algorithm = new AdaptiveLock(new CountedTransitions());
  private final DrivenLock lock = DrivenLock.inFields(algorithm);
  private final Domain domain = lock.domain;

  /** Other tests share the domain, and may have made it back off. */
  @BeforeEach
  void endBackOff() {
    domain.policy.reset();
    domain.enableReservingAtAllocation();
  }

  @Test
  void theThreadThatAllocatedAnObjectNeedsNoAtomicInstruction() {
    reserveAtAllocation();

    assertThat(lock.touch()).isEqualTo(Path.RESERVED);
    assertThat(Contender.call(lock::touch)).isEqualTo(Path.ATOMIC);
  }

  @Test
  void nothingIsReservedAtAllocationWhileThatIsDisabledOrTheDomainBacksOff() {
    Domain other = Domain.ofNewFields();
    assertThat(AdaptiveLock.wordAtAllocation(other)).isZero();
    other.enableReservingAtAllocation();
    assertThat(AdaptiveLock.wordAtAllocation(other)).isNotZero();
    while (other.policy.allowsReservingAtAllocation()) {
      other.policy.noteHandshake(1_000_000, false);
    }
    assertThat(AdaptiveLock.wordAtAllocation(other)).isZero();

    other.policy.reset();
    other.disableReservingAtAllocation(true);
    other.enableReservingAtAllocation();
    assertThat(AdaptiveLock.wordAtAllocation(other)).isZero();
  }

  @Test
  void aLockIsNotKeptForAStarvingThreadThatHasGone() {
    lock.touch();
    Memory.UNSAFE.putInt(lock.record, domain.flags, AdaptiveWord.WANTED | AdaptiveWord.STARVING);

    assertThat(Contender.call(lock::tryLock)).isEqualTo(Path.ATOMIC);
  }

  @Test
  void aLockIsNotKeptForAStarvingThreadThatNeverAnswers() {
    lock.touch();
    Waiter stopped = Contender.call(() -> Blocking.join(lock.record, algorithm, null));
    Memory.UNSAFE.putInt(lock.record, domain.flags, AdaptiveWord.WANTED | AdaptiveWord.STARVING);
    Contender.await("the lock", () -> lock.tryLock() != Path.NONE);
    Blocking.leave(lock.record, stopped, null);
  }

  @Test
  void aNewObjectAfterARevocationIsInTheNewEpoch() {
    Revocation.endEpoch(domain, domain.epoch);
    reserveAtAllocation();

    assertThat(lock.touch()).isEqualTo(Path.RESERVED);
  }

  @Test
  void theEpochNeverComesRoundAgain() {
    Domain old = Domain.ofNewFields();
    old.epoch = (AdaptiveWord.COUNTER | AdaptiveWord.FREE) - AdaptiveWord.ONE;
    old.enableReservingAtAllocation();
    Revocation.endEpoch(old, old.epoch);
    Revocation.endEpoch(old, old.epoch);
    assertThat(old.epoch).isEqualTo(AdaptiveWord.COUNTER | AdaptiveWord.FREE);
    assertThat(old.withdrawn).isTrue();
    assertThat(AdaptiveLock.wordAtAllocation(old)).isZero();
  }

  @Test
  void aTokenThatOutlivesItsEpochRestoresNoReservation() {
    reserveAtAllocation();
    lock.holding(() -> Revocation.endEpoch(domain, domain.epoch));

    assertThat(algorithm.tryEnter(lock.record, domain)).isEqualTo(LockAlgorithm.MISS);
  }

  /** The watchdog relies on this while it checks whether a holder has abandoned the lock. */
  @Test
  void aClosedFastPathKeepsTheOwnerOut() {
    reserveAtAllocation();
    algorithm.closeFastPath(lock.record);

    assertThat(algorithm.tryEnter(lock.record, domain)).isEqualTo(LockAlgorithm.MISS);
  }

  @Test
  void nothingIsReservedWhileAnUnlockIsPending() {
    lock.touch();
    Revocation.endEpoch(domain, domain.epoch);
    lock.deferRollback((record, thread) -> null);
    try {
      assertThat(algorithm.tryAcquire(lock.record, domain)).isEqualTo(Path.ATOMIC);
      assertThat(AdaptiveWord.isReserved(lock.word())).isFalse();
    } finally {
      DeferredUnlocks.drain();
    }
  }

  @Test
  void anOwnerThatIsAskedGivesUpWithoutEndingTheEpoch() {
    reserveAtAllocation();
    long epoch = domain.epoch;
    Contender<?>[] contender = new Contender<?>[1];
    lock.holding(() -> contender[0] = new Contender<>(lock::touch).blocked());

    assertThat(contender[0].result()).isEqualTo(Path.CONTENDED);
    assertThat(domain.epoch).isEqualTo(epoch);
  }

  @Test
  void aLockThatOnlyChangesHandsIsSlowerThanTheJvms() {
    lock.touch();
    Contender.call(lock::touch);
    assertThat(AdaptiveHints.isSlowerThanJvm(lock.record, domain)).isFalse();

    handOver(MAX_HAND_OVERS);
    assertThat(AdaptiveHints.isSlowerThanJvm(lock.record, domain)).isTrue();
  }

  @Test
  void waitsCancelHandOvers() {
    for (int i = 0; i < 20; i++) {
      lock.contend();
    }
    handOver(MAX_HAND_OVERS + 2);
    assertThat(AdaptiveHints.isSlowerThanJvm(lock.record, domain)).isFalse();

    handOver(MAX_HAND_OVERS + 2);
    assertThat(AdaptiveHints.isSlowerThanJvm(lock.record, domain)).isTrue();
  }

  @Test
  void aContendedLockThatOneThreadKeepsIsReservedAgain() {
    lock.contend();

    assertThat(IntStream.range(0, LONGEST_STREAK).map(i -> lock.touch())).contains(Path.RESERVED);
  }

  @Test
  void everyStreakThatEarnsOrOverflowsIsADecisionPoint() {
    assertThat(IntStream.of(1, 7, 63, 511, 4095, LONGEST_STREAK, LONGEST_STREAK + 1))
        .allMatch(SharingPolicy::isDecisionPoint);
  }

  private void reserveAtAllocation() {
    Memory.UNSAFE.putLong(lock.record, domain.word, AdaptiveLock.wordAtAllocation(domain));
  }

  /** Each new thread takes the lock from the one before. */
  private void handOver(int times) {
    for (int i = 0; i < times; i++) {
      Contender.call(lock::touch);
    }
  }
}
