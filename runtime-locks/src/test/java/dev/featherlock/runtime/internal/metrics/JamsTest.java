package dev.featherlock.runtime.internal.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.runtime.internal.metrics.Jam.Wait;
import dev.featherlock.runtime.internal.snapshot.Blocked;
import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import dev.featherlock.runtime.internal.vm.Threads;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class JamsTest {
  private static final int MANY = 100_000;

  private final Ledger ledger = new Ledger();
  private final Label label = ledger.labelOfWaitedFor("Gate");
  private final Tally tally = ledger.tally(new Location("Gate", "pass", 1), label, true);
  private final Random random = new Random(1);
  private final List<Wait> waits = new ArrayList<>();

  @AfterEach
  void leaveInAnyOrder() {
    Collections.shuffle(waits, random);
    waits.forEach(wait -> Jams.leave(wait, true));
    assertThat(Jams.blocked()).isEmpty();
    assertThat(Jams.platformThreads()).isEmpty();
    assertThat(Jams.sample(4, random)).isEmpty();
  }

  @Test
  void manyLocksMakeNoLongChain() {
    for (int i = 0; i < MANY; i++) {
      join(new Object(), i);
    }
    for (Wait wait : waits) {
      int after = 0;
      for (Jam jam = wait.jam.next; jam != null; jam = jam.next) {
        after++;
      }
      assertThat(after).isLessThan(32);
      assertThat(Jams.of(wait.jam.lock)).isSameAs(wait.jam);
    }
    assertThat(Jams.blocked()).hasSize(MANY);
    assertThat(Jams.sample(4, random)).hasSize(4).doesNotHaveDuplicates();
    assertThat(Jams.platformThreads()).containsExactly(Threads.currentId());
  }

  @Test
  void aSampleHasOnlyTheLongestWaiterOfALock() {
    Object lock = new Object();
    for (int i = 0; i < MANY; i++) {
      join(lock, i);
    }
    Jams.leave(waits.remove(0), true);
    assertThat(Jams.sample(4, random)).map(Blocked::sinceNanos).containsExactly(1L);
  }

  @Test
  void theHolderIsAskedOfTheLockThatTheObjectHasMovedTo() {
    Object lock = new Object();
    join(lock, 0);
    Jam moved =
        new Jam(lock, label) {
          @Override
          long holderId() {
            return 7;
          }
        };
    waits.add(Jams.join(moved, tally, 1, false));
    assertThat(Jams.blocked()).map(Blocked::holderId).containsExactly(7L, 7L);
  }

  private void join(Object lock, long sinceNanos) {
    Jam fresh =
        new Jam(lock, label) {
          @Override
          long holderId() {
            return 0;
          }
        };
    waits.add(Jams.join(fresh, tally, sinceNanos, false));
  }
}
