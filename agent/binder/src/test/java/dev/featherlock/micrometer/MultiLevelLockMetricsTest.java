package dev.featherlock.micrometer;

import static dev.featherlock.multilevel.LockMode.S;
import static dev.featherlock.multilevel.LockMode.X;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.featherlock.multilevel.DeadlockException;
import dev.featherlock.multilevel.MultiLevelLock;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.search.RequiredSearch;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class MultiLevelLockMetricsTest {
  private final MeterRegistry registry = new SimpleMeterRegistry();
  private final MultiLevelLock bank = new MultiLevelLock();
  private final MultiLevelLock account = new MultiLevelLock(bank);

  @BeforeEach
  void bind() {
    new MultiLevelLockMetrics(bank, "bank").bindTo(registry);
  }

  @Test
  void countsEachCallOnceUnderTheModeAskedFor() {
    for (int i = 0; i < 200; i++) {
      account.hold(X).close();
    }
    bank.hold(S).close();
    new MultiLevelLock().hold(S).close();

    assertThat(meter("acquisitions", "X").functionCounter().count()).isEqualTo(200);
    assertThat(meter("acquisitions", "S").functionCounter().count()).isEqualTo(1);
    assertThat(meter("acquisitions", "IX").functionCounter().count()).isZero();
    assertThat(meter("blocked", "X").functionTimer().count()).isZero();
  }

  @Test
  void showsWaitsAndDeadlocks() throws InterruptedException {
    account.lock(S);
    Thread contender =
        new Thread(
            () -> {
              account.lock(S);
              account.lock(X);
            });
    contender.start();
    while (!account.hasQueuedThreads()) {
      Thread.sleep(1);
    }
    assertThat(meter("waiting", "X").gauge().value()).isEqualTo(1);

    assertThatThrownBy(() -> account.lock(X)).isInstanceOf(DeadlockException.class);
    account.unlock(S);
    contender.join();

    assertThat(meter("waiting", "X").gauge().value()).isZero();
    assertThat(meter("deadlocks", "X").functionCounter().count()).isEqualTo(1);
    assertThat(meter("blocked", "X").functionTimer().count()).isEqualTo(2);
    assertThat(meter("blocked", "X").functionTimer().totalTime(TimeUnit.NANOSECONDS)).isPositive();
  }

  private RequiredSearch meter(String name, String mode) {
    return registry.get("featherlock.multilevel." + name).tags("tree", "bank", "mode", mode);
  }
}
