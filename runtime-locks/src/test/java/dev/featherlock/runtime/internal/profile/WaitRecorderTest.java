package dev.featherlock.runtime.internal.profile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.runtime.internal.profile.ContendedLock.Wait;
import dev.featherlock.runtime.internal.snapshot.Blocked;
import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import dev.featherlock.runtime.internal.vm.Threads;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class WaitRecorderTest {
  private static final int MANY = 100_000;

  private final CounterRegistry registry = new CounterRegistry();
  private final WaitRecorder recorder = new WaitRecorder(registry);
  private final LabelCounters label = registry.labelOfWaitedFor("Gate");
  private final SiteCounters counters =
      registry.countersOf(new Location("Gate", "pass", 1), label, true);
  private final Random random = new Random(1);
  private final List<Wait> waits = new ArrayList<>();

  @AfterEach
  void leaveInAnyOrder() {
    Collections.shuffle(waits, random);
    waits.forEach(wait -> recorder.end(wait, true));
    assertThat(recorder.blocked()).isEmpty();
    assertThat(recorder.blockedPlatformThreads()).isEmpty();
    assertThat(recorder.sample(4, random)).isEmpty();
  }

  @Test
  void manyLocksMakeNoLongChain() {
    for (int i = 0; i < MANY; i++) {
      join(new Object(), i);
    }
    for (Wait wait : waits) {
      int after = 0;
      for (ContendedLock contended = wait.contended.next;
          contended != null;
          contended = contended.next) {
        after++;
      }
      assertThat(after).isLessThan(32);
      assertThat(recorder.find(wait.contended.lock)).isSameAs(wait.contended);
    }
    assertThat(recorder.blocked()).hasSize(MANY);
    assertThat(recorder.sample(4, random)).hasSize(4).doesNotHaveDuplicates();
    assertThat(recorder.blockedPlatformThreads()).containsExactly(Threads.currentId());
  }

  @Test
  void aSampleHasOnlyTheLongestWaiterOfALock() {
    Object lock = new Object();
    for (int i = 0; i < MANY; i++) {
      join(lock, i);
    }
    recorder.end(waits.remove(0), true);
    assertThat(recorder.sample(4, random)).map(Blocked::sinceNanos).containsExactly(1L);
  }

  @Test
  void theHolderIsAskedOfTheLockThatTheObjectHasMovedTo() {
    Object lock = new Object();
    join(lock, 0);
    ContendedLock moved =
        new ContendedLock(lock, label) {
          @Override
          long holderId() {
            return 7;
          }
        };
    waits.add(recorder.begin(moved, counters, 1, false));
    assertThat(recorder.blocked()).map(Blocked::holderId).containsExactly(7L, 7L);
  }

  @Test
  void theTimeThatHoldersCauseIsTheTimeThatThreadsWereBlocked() {
    SiteCounters first = registry.countersOf(new Location("Gate", "open", 2), label, true);
    SiteCounters second = registry.countersOf(new Location("Gate", "close", 3), label, true);
    Object lock = new Object();
    join(lock, System.nanoTime() - 1_000_000);
    join(lock, System.nanoTime() - 2_000_000);

    recorder.releasing(recorder.find(lock), first);
    long blocked = recorder.end(waits.remove(0), true);
    recorder.releasing(recorder.find(lock), second);
    blocked += recorder.end(waits.remove(0), true);

    assertThat(first.read(true).causedNanos()).isGreaterThanOrEqualTo(3_000_000);
    assertThat(first.read(true).causedNanos() + second.read(true).causedNanos()).isEqualTo(blocked);
    assertThat(label.read().causedByMethod()).containsKey("Gate.open");
  }

  @Test
  void ownAndObservedWaitsAddToOneSeriesAndOnlySamplesAreEstimates() {
    StackTraceElement[] noStack = {};
    recorder.recordOwn(counters, 100);
    recorder.recordObserved("Gate", counters.location, 20, false, noStack);
    recorder.recordObserved("Gate", counters.location, 3, true, noStack);

    assertThat(label.read().sites()).hasSize(1);
    assertThat(label.read().total().blocked().totalNanos()).isEqualTo(123);
    assertThat(counters.read(true).sampledBlockedNanos()).isEqualTo(3);
  }

  @Test
  void aHolderThatIsSeenInsideASiteIsRecordedAtThatSite() {
    Location inside = new Location("Gate", "pass", 9);
    recorder.recordObservedHolder("Gate", inside, true, 50, new StackTraceElement[0]);

    assertThat(label.read().sites()).hasSize(1);
    assertThat(counters.read(true).causedNanos()).isEqualTo(50);
    assertThat(counters.read(true).isCausedSampled()).isTrue();
  }

  private void join(Object lock, long sinceNanos) {
    ContendedLock fresh =
        new ContendedLock(lock, label) {
          @Override
          long holderId() {
            return 0;
          }
        };
    waits.add(recorder.begin(fresh, counters, sinceNanos, false));
  }
}
