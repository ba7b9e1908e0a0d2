package dev.featherlock.runtime.internal.profile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.runtime.internal.snapshot.BlockWait;
import java.util.List;
import org.junit.jupiter.api.Test;

class JdkBlockTimerTest {
  private static final long SECOND = 1_000_000_000;

  private final Object lock = new Object();

  @Test
  void theClockIsNotReadForAFreeMonitorANestedEntryOrNull() {
    assertThat(JdkBlockTimer.arriving(null)).isZero();
    assertThat(JdkBlockTimer.arriving(lock)).isZero();
    synchronized (lock) {
      assertThat(JdkBlockTimer.arriving(lock)).isZero();
    }
  }

  @Test
  void everyWaitIsKeptInOrderButOnlySomeWithAStack() {
    for (int site = 0; site < 5_000; site++) {
      JdkBlockTimer.entered(lock, System.nanoTime() - SECOND, site);
    }
    List<BlockWait> waits = JdkBlockTimer.collect();

    assertThat(waits).hasSize(5_000).allMatch(wait -> wait.nanos() >= SECOND);
    assertThat(waits).map(BlockWait::site).isSorted();
    assertThat(waits).filteredOn(wait -> wait.stack() != null).hasSize(1024);
    assertThat(JdkBlockTimer.collect()).isEmpty();
  }

  @Test
  void waitsThatNobodyCollectsAreBoundedAndTheLossIsRecorded() {
    for (int i = 0; i < 300_000; i++) {
      JdkBlockTimer.entered(lock, System.nanoTime() - SECOND, 0);
    }
    assertThat(JdkBlockTimer.collect()).hasSize(1 << 18);
    assertThat(Gap.JDK_BLOCKS.reason()).contains("were waiting to be counted");
  }
}
