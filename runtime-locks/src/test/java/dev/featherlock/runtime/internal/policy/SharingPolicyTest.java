package dev.featherlock.runtime.internal.policy;

import static dev.featherlock.runtime.internal.policy.SharingPolicy.afterCancellingHandOvers;
import static dev.featherlock.runtime.internal.policy.SharingPolicy.afterRevocation;
import static dev.featherlock.runtime.internal.policy.SharingPolicy.afterWait;
import static dev.featherlock.runtime.internal.policy.SharingPolicy.isContended;
import static dev.featherlock.runtime.internal.policy.SharingPolicy.revocations;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SharingPolicyTest {
  private static final int FLAGS_OF_THE_LOCK = 3 << 30;

  @Test
  void revocationsAreCountedUpToTheLongestStreak() {
    assertThat(IntStream.iterate(0, SharingPolicy::afterRevocation).limit(8))
        .map(SharingPolicy::revocations)
        .containsExactly(0, 1, 2, 3, 4, 5, 5, 5);
  }

  @Test
  void aWaitAsksForALongStreakAndABatchForAShortOne() {
    int waited = afterWait(0, false);
    assertThat(isContended(waited)).isTrue();
    assertThat(revocations(waited)).isEqualTo(4);
    assertThat(revocations(afterWait(waited, true))).isEqualTo(2);
  }

  @Test
  void sixteenWaitsOrOneBatchCancelTheHandOversOnce() {
    int history = 0;
    for (int waits = 0; waits < 16; waits++) {
      assertThat(afterCancellingHandOvers(history)).isEqualTo(history);
      history = afterWait(history, false);
    }
    assertThat(isContended(afterCancellingHandOvers(history))).isFalse();
    assertThat(isContended(afterCancellingHandOvers(afterWait(0, true)))).isFalse();
  }

  @Test
  void noHistoryChangesTheFlagsOfTheLock() {
    Random random = new Random(1);
    for (int flags : new int[] {0, FLAGS_OF_THE_LOCK}) {
      int history = flags;
      for (int step = 0; step < 10_000; step++) {
        history =
            switch (random.nextInt(4)) {
              case 0 -> afterRevocation(history);
              case 1 -> afterCancellingHandOvers(history);
              default -> afterWait(history, random.nextBoolean());
            };
        assertThat(history & ~0x1fff).isEqualTo(flags);
      }
    }
  }
}
