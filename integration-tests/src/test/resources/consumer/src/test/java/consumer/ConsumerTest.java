package consumer;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import dev.featherlock.micrometer.FeatherlockMetrics;
import dev.featherlock.micrometer.MultiLevelLockMetrics;
import dev.featherlock.multilevel.LockMode;
import dev.featherlock.multilevel.MultiLevelLock;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.List;
import org.junit.jupiter.api.Test;

class ConsumerTest {
  private final MeterRegistry registry = new SimpleMeterRegistry();

  static final class Account {
    synchronized void touch() {}
  }

  @Test
  void usesAMultiLevelLock() {
    MultiLevelLock bank = new MultiLevelLock();
    new MultiLevelLockMetrics(bank, "bank").bindTo(registry);
    bank.lock(LockMode.X);
    bank.unlock(LockMode.X);

    assertEquals(1, sum("featherlock.multilevel.acquisitions", "mode", "X"));
  }

  @Test
  void readsTheAgentsMeters() {
    new Account().touch();
    try (FeatherlockMetrics metrics = new FeatherlockMetrics()) {
      metrics.bindTo(registry);
    }

    assertEquals(1, sum("featherlock.acquisitions", "class", Account.class.getName()));
  }

  @Test
  void inheritsNothingFromTheAgent() {
    for (String folder :
        List.of(
            "dev/featherlock/instrumentation", "org/objectweb", "com/google", "io/prometheus")) {
      assertNull(ClassLoader.getSystemResource(folder), folder);
    }
  }

  private double sum(String name, String... tags) {
    return registry.get(name).tags(tags).functionCounters().stream()
        .mapToDouble(FunctionCounter::count)
        .sum();
  }
}
