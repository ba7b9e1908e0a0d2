package dev.featherlock.runtime.internal.policy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.runtime.internal.policy.DomainPolicy.Arrival;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DomainPolicyTest {
  private static final long MILLIS = 1_000_000;
  private static final long HANDSHAKE = MILLIS / 2;

  private long now = 1_000 * MILLIS;
  private int changes;
  private final RevocationBudget budget =
      new RevocationBudget(
          new Clock() {
            @Override
            long nanoTime() {
              return now;
            }
          });
  private final DomainPolicy policy = new DomainPolicy(budget, () -> changes++);

  @Test
  void handshakesWithinTheBudgetChangeNothing() {
    for (int i = 0; i < 1_000; i++) {
      now += 25 * HANDSHAKE;
      policy.noteHandshake(HANDSHAKE, false);
    }
    assertThat(policy.allowsReservingAtAllocation()).isTrue();
    assertThat(shortestStreak()).isZero();
    assertThat(changes).isZero();
  }

  @Test
  void eachOverdraftAsksForEightTimesTheStreak() {
    handshakes(5);
    assertThat(policy.allowsReservingAtAllocation()).isFalse();
    assertThat(policy.takesOverAtFirstSight()).isFalse();
    assertThat(shortestStreak()).isEqualTo(7);

    handshakes(3);
    assertThat(shortestStreak()).isEqualTo(63);
    assertThat(changes).isEqualTo(2);
  }

  @Test
  void onlyTheDomainThatExhaustsTheBudgetBacksOff() {
    DomainPolicy other = new DomainPolicy(budget, () -> {});
    handshakes(4);
    other.noteHandshake(HANDSHAKE, false);

    assertThat(policy.allowsReservingAtAllocation()).isTrue();
    assertThat(other.allowsReservingAtAllocation()).isFalse();
  }

  @Test
  void theBackOffDecaysStepByStepAndTheLastStepLastsLongest() {
    handshakes(8);
    sampleAfter(50 * MILLIS);
    assertThat(shortestStreak()).isEqualTo(63);
    sampleAfter(1);
    assertThat(shortestStreak()).isEqualTo(7);

    sampleAfter(400 * MILLIS);
    assertThat(policy.allowsReservingAtAllocation()).isFalse();
    sampleAfter(1);
    assertThat(policy.allowsReservingAtAllocation()).isTrue();
  }

  @Test
  void oneLongPauseOfEveryThreadIsExcusedAndASecondMustBeEarnedBack() {
    policy.noteHandshake(100 * MILLIS, true);
    assertThat(policy.allowsReservingAtAllocation()).isTrue();

    policy.noteHandshake(100 * MILLIS, true);
    sampleAfter(2_500 * MILLIS);
    assertThat(policy.allowsReservingAtAllocation()).isFalse();
    sampleAfter(500 * MILLIS);
    assertThat(policy.allowsReservingAtAllocation()).isTrue();
  }

  @Test
  void handOversCostNothingWhileReservationsPayForThem() {
    for (int i = 0; i < 10_000; i++) {
      policy.noteSampledReservation();
      policy.noteSampledHandOver();
    }
    assertThat(policy.allowsReservingAtAllocation()).isTrue();

    IntStream.range(0, 400).forEach(i -> policy.noteSampledHandOver());
    assertThat(policy.allowsReservingAtAllocation()).isFalse();
  }

  @Test
  void objectsThatComeSlowlyAreAllTakenOverAtFirstSight() {
    assertThat(policy.noteFirstSight()).isEqualTo(Arrival.FIRST_OF_DOMAIN);
    for (int i = 0; i < 20_000; i++) {
      now += MILLIS / 100;
      assertThat(policy.noteFirstSight()).isEqualTo(Arrival.ORDINARY);
    }
    assertThat(policy.takesOverAtFirstSight()).isTrue();
  }

  @Test
  void objectsThatComeQuicklyUseTheQuotaUp() {
    assertThat(Stream.generate(policy::noteFirstSight).limit(4_097).toList())
        .endsWith(Arrival.ORDINARY, Arrival.TOO_QUICK);
    assertThat(policy.takesOverAtFirstSight()).isFalse();
  }

  @Test
  void afterASpinInVainSixteenWaitsDoNotSpin() {
    policy.noteSpinInWait(false);
    assertThat(Stream.generate(policy::spinsInWait).takeWhile(spins -> !spins)).hasSize(16);
  }

  @Test
  void aSpinThatPaysExcusesSomeThatDoNot() {
    policy.noteSpinInWait(false);
    policy.noteSpinInWait(true);
    IntStream.range(0, 4).forEach(i -> policy.noteSpinInWait(false));
    assertThat(policy.spinsInWait()).isTrue();
    policy.noteSpinInWait(false);
    assertThat(policy.spinsInWait()).isFalse();
  }

  private void handshakes(int count) {
    IntStream.range(0, count).forEach(i -> policy.noteHandshake(HANDSHAKE, false));
  }

  private void sampleAfter(long nanos) {
    now += nanos;
    policy.noteSampledTakeOver(0);
  }

  private int shortestStreak() {
    return IntStream.range(0, 100).filter(n -> policy.shouldReserve(n, 0)).findFirst().orElse(-1);
  }
}
