package dev.featherlock.micrometer;

import dev.featherlock.multilevel.LockMode;
import dev.featherlock.multilevel.LockStatistics;
import dev.featherlock.multilevel.MultiLevelLock;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.FunctionTimer;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.Objects;
import java.util.concurrent.TimeUnit;

/**
 * Publishes the meters of one tree of multi-level locks, tagged with {@code tree} and {@code mode}.
 * It needs {@code runtime-locks}, but not the agent. The registry does not keep the tree alive.
 *
 * <pre>{@code
 * new MultiLevelLockMetrics(bank, "bank").bindTo(registry);
 * }</pre>
 */
public final class MultiLevelLockMetrics implements MeterBinder {
  private static final String PREFIX = "featherlock.multilevel.";

  private final MultiLevelLock lock;
  private final String treeName;

  /**
   * Creates a binder. Counting starts when it is first bound.
   *
   * @param lock any lock of the tree
   * @param treeName the value of the {@code tree} tag, which must differ between trees
   */
  public MultiLevelLockMetrics(MultiLevelLock lock, String treeName) {
    this.lock = Objects.requireNonNull(lock, "lock");
    this.treeName = Objects.requireNonNull(treeName, "treeName");
  }

  @Override
  public void bindTo(MeterRegistry registry) {
    LockStatistics statistics = lock.enableStatistics();
    for (LockMode mode : LockMode.values()) {
      Tags tags = Tags.of("tree", treeName, "mode", mode.name());
      FunctionCounter.builder(
              PREFIX + "acquisitions", statistics, s -> (double) s.acquisitions(mode))
          .description("Calls that got a lock")
          .tags(tags)
          .register(registry);
      FunctionTimer.builder(
              PREFIX + "blocked",
              statistics,
              s -> s.waits(mode),
              s -> (double) s.waitNanos(mode),
              TimeUnit.NANOSECONDS)
          .description("Calls that had to wait, and for how long")
          .tags(tags)
          .register(registry);
      Gauge.builder(PREFIX + "waiting", statistics, s -> (double) s.waiting(mode))
          .description("Threads that are waiting now")
          .tags(tags)
          .register(registry);
      FunctionCounter.builder(PREFIX + "deadlocks", statistics, s -> (double) s.deadlocks(mode))
          .description("Calls refused because they would have deadlocked")
          .tags(tags)
          .register(registry);
    }
  }
}
