package dev.featherlock.runtime.internal.algorithm;

import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.LONGEST_STREAK;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.OUT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.runtime.internal.metrics.Path;
import dev.featherlock.runtime.internal.parking.Waiter;
import dev.featherlock.runtime.internal.storage.Family;
import dev.featherlock.runtime.internal.vm.Memory;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class AdaptiveLockTest {
  private final AdaptiveLock algorithm = new AdaptiveLock(new CountedTransitions());
  private final DrivenLock lock = DrivenLock.inFields(algorithm);
  private final Family family = lock.family;

  /** Other tests share the family. */
  @BeforeEach
  void forgive() {
    family.reluctance = 0;
    family.openBirths();
  }

  @Test
  void theMakerOfAnObjectNeedsNoAtomicInstruction() {
    beBorn();

    assertThat(lock.touch()).isEqualTo(Path.RESERVED);
    assertThat(Rival.call(lock::touch)).isEqualTo(Path.ATOMIC);
  }

  @Test
  void nothingIsBornReservedWhileBirthsAreClosedOrTheFamilyIsReluctant() {
    Family other = Family.ofNewFields();
    assertThat(algorithm.wordAtBirth(other)).isZero();
    other.openBirths();
    assertThat(algorithm.wordAtBirth(other)).isNotZero();
    other.reluctance = 1;
    other.updateBirths();
    assertThat(algorithm.wordAtBirth(other)).isZero();

    other.reluctance = 0;
    other.closeBirths(true);
    other.openBirths();
    assertThat(algorithm.wordAtBirth(other)).isZero();
  }

  @Test
  void aLockIsNotKeptForAStarvingThreadThatHasGone() {
    lock.touch();
    Memory.UNSAFE.putInt(lock.holder, family.flags, AdaptiveWord.WANTED | AdaptiveWord.STARVING);

    assertThat(Rival.call(lock::tryLock)).isEqualTo(Path.ATOMIC);
  }

  @Test
  void aLockIsNotKeptForAStarvingThreadThatNeverAnswers() {
    lock.touch();
    Waiter stopped = Rival.call(() -> Blocking.join(lock.holder, algorithm, null));
    Memory.UNSAFE.putInt(lock.holder, family.flags, AdaptiveWord.WANTED | AdaptiveWord.STARVING);
    Rival.await("the lock", () -> lock.tryLock() != Path.NONE);
    Blocking.leave(lock.holder, stopped, null);
  }

  @Test
  void aBirthAfterARevocationIsInTheNewEpoch() {
    algorithm.endReservations(family);
    beBorn();

    assertThat(lock.touch()).isEqualTo(Path.RESERVED);
  }

  @Test
  void theEpochNeverComesRoundAgain() {
    Family worn = Family.ofNewFields();
    worn.epoch = (AdaptiveWord.COUNTER | AdaptiveWord.FREE) - AdaptiveWord.ONE;
    worn.openBirths();
    algorithm.endReservations(worn);
    algorithm.endReservations(worn);
    assertThat(worn.epoch).isEqualTo(AdaptiveWord.COUNTER | AdaptiveWord.FREE);
    assertThat(worn.withdrawn).isTrue();
    assertThat(algorithm.wordAtBirth(worn)).isZero();
  }

  @Test
  void aTokenThatOutlivesItsEpochRestoresNoReservation() {
    beBorn();
    lock.holding(() -> algorithm.endReservations(family));

    assertThat(algorithm.tryEnter(lock.holder, family)).isEqualTo(LockAlgorithm.MISS);
  }

  @Test
  void anOwnerThatIsAskedGivesUpWithoutEndingTheEpoch() {
    beBorn();
    long epoch = family.epoch;
    Rival<?>[] rival = new Rival<?>[1];
    lock.holding(() -> rival[0] = new Rival<>(lock::touch).blocked());

    assertThat(rival[0].result()).isEqualTo(Path.CONTENDED);
    assertThat(family.epoch).isEqualTo(epoch);
  }

  @Test
  void aLockThatOnlyChangesHandsLoses() {
    lock.touch();
    Rival.call(lock::touch);
    assertThat(algorithm.isLosing(lock.holder, family)).isFalse();

    handOver(OUT);
    assertThat(algorithm.isLosing(lock.holder, family)).isTrue();
  }

  @Test
  void waitsBuyAFreshStart() {
    for (int i = 0; i < 20; i++) {
      lock.contend();
    }
    handOver(OUT + 2);
    assertThat(algorithm.isLosing(lock.holder, family)).isFalse();

    handOver(OUT + 2);
    assertThat(algorithm.isLosing(lock.holder, family)).isTrue();
  }

  @Test
  void aContendedLockThatOneThreadKeepsIsReservedAgain() {
    lock.contend();

    assertThat(IntStream.range(0, LONGEST_STREAK).map(i -> lock.touch())).contains(Path.RESERVED);
  }

  @Test
  void everyStreakThatEarnsOrOverflowsIsAMilestone() {
    assertThat(IntStream.of(1, 7, 63, 511, 4095, LONGEST_STREAK, LONGEST_STREAK + 1))
        .allMatch(Reservations::isMilestone);
  }

  private void beBorn() {
    Memory.UNSAFE.putLong(lock.holder, family.word, algorithm.wordAtBirth(family));
  }

  /** Each new thread takes the lock from the one before. */
  private void handOver(int times) {
    for (int i = 0; i < times; i++) {
      Rival.call(lock::touch);
    }
  }
}
