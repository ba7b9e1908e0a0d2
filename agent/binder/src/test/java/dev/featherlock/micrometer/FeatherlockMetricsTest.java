package dev.featherlock.micrometer;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.micrometer.internal.Agent;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.config.MeterFilter;
import io.micrometer.core.instrument.distribution.CountAtBucket;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class FeatherlockMetricsTest {
  private static final Map<String, Map<String, Long>> COUNTERS = new ConcurrentHashMap<>();
  private static final List<String> FAILURES = new CopyOnWriteArrayList<>();
  private static volatile List<long[]> blocked = buckets(0, 0, 0, 0);

  private final MeterRegistry registry = new SimpleMeterRegistry();
  private final FeatherlockMetrics binder =
      new FeatherlockMetrics(Optional.of(new Agent(FakeExport.class)), false);

  public static final class FakeExport {
    private FakeExport() {}

    public static boolean counting() {
      return true;
    }

    public static Map<String, String> info() {
      return Map.of("algorithm", "thin");
    }

    public static Map<String, Long> classes() {
      return Map.of("rewritten", 3L);
    }

    public static List<String> labels() {
      return List.copyOf(COUNTERS.keySet());
    }

    public static Map<String, Long> counters(String label) {
      return COUNTERS.get(label);
    }

    public static List<long[]> blocked(String label) {
      return blocked;
    }

    public static void failed(String reason) {
      FAILURES.add(reason);
    }
  }

  @AfterEach
  void reset() {
    binder.close();
    COUNTERS.clear();
    FAILURES.clear();
    blocked = buckets(0, 0, 0, 0);
  }

  @Test
  void doesNothingWithoutTheAgentThoughTheLibraryIsOnTheClassPath() {
    try (FeatherlockMetrics alone = new FeatherlockMetrics()) {
      alone.bindTo(registry);
      alone.refresh();
    }
    assertThat(registry.getMeters()).isEmpty();
  }

  @Test
  void aLeanBinderPublishesASeriesOnceItIsNotZero() {
    COUNTERS.put("A", Map.of("reserved", 1L, "atomic", 0L, "handovers", 0L));
    try (FeatherlockMetrics lean =
        new FeatherlockMetrics(Optional.of(new Agent(FakeExport.class)), true)) {
      lean.bindTo(registry);
      assertThat(registry.getMeters())
          .filteredOn(meter -> meter.getId().getTag("class") != null)
          .hasSize(1);
      COUNTERS.put("A", Map.of("reserved", 1L, "atomic", 2L, "handovers", 0L));
      lean.refresh();
      assertThat(registry.getMeters())
          .filteredOn(meter -> meter.getId().getTag("class") != null)
          .hasSize(2);
    }
  }

  @Test
  void countersAreLive() {
    COUNTERS.put("A", Map.of("reserved", 1L));
    binder.bindTo(registry);
    System.gc();
    COUNTERS.put("A", Map.of("reserved", 7L));

    assertThat(
            registry
                .get("featherlock.acquisitions")
                .tags("class", "A", "path", "reserved")
                .functionCounter()
                .count())
        .isEqualTo(7);
    assertThat(registry.get("featherlock.info").tag("algorithm", "thin").gauge().value()).isOne();
    assertThat(registry.get("featherlock.classes").functionCounter().count()).isEqualTo(3);
  }

  @Test
  void findsLaterClassesByItself() throws InterruptedException {
    binder.bindTo(registry);
    COUNTERS.put("Late", Map.of("handovers", 2L));
    while (registry.find("featherlock.handovers").meter() == null) {
      Thread.sleep(10);
    }
    assertThat(registry.get("featherlock.handovers").functionCounter().count()).isEqualTo(2);
  }

  @Test
  void aFigureHasNoMeterUntilItIsKnown() {
    COUNTERS.put("A", Map.of("jvm", 1L));
    binder.bindTo(registry);
    assertThat(registry.find("featherlock.handovers").meters()).isEmpty();
    assertThat(registry.find("featherlock.inflations").meters()).isEmpty();

    COUNTERS.put("A", Map.of("inflations", 4L));
    binder.refresh();
    assertThat(registry.get("featherlock.inflations").functionCounter().count()).isEqualTo(4);
  }

  @Test
  void blockedTimesKeepTheirCountSumAndBuckets() {
    COUNTERS.put("A", Map.of());
    blocked = buckets(3, 2_000, 1, 1_001);
    binder.bindTo(registry);
    blocked = buckets(10, 8_999, 3, 1_000_003);
    binder.refresh();
    binder.refresh();

    Timer timer = registry.get("featherlock.blocked").tag("class", "A").timer();
    assertThat(timer.count()).isEqualTo(13);
    assertThat(timer.totalTime(NANOSECONDS)).isEqualTo(1_009_002);
    assertThat(timer.takeSnapshot().histogramCounts())
        .containsExactly(new CountAtBucket(1_000.0, 10));
  }

  @Test
  void toBindOneRegistryAgainCountsNothingTwice() {
    COUNTERS.put("A", Map.of());
    blocked = buckets(3, 2_000, 0, 0);
    binder.bindTo(registry);
    binder.bindTo(registry);
    try (FeatherlockMetrics second =
        new FeatherlockMetrics(Optional.of(new Agent(FakeExport.class)), true)) {
      second.bindTo(registry);
      blocked = buckets(5, 3_000, 0, 0);
    }
    binder.close();
    binder.bindTo(registry);

    Timer timer = registry.get("featherlock.blocked").timer();
    assertThat(timer.count()).isEqualTo(5);
    assertThat(timer.totalTime(NANOSECONDS)).isEqualTo(3_000);
  }

  @Test
  void aTimerThatWasRemovedStartsFromTheWholeHistory() {
    COUNTERS.put("A", Map.of());
    blocked = buckets(3, 2_000, 0, 0);
    binder.bindTo(registry);
    binder.close();
    registry.clear();
    binder.bindTo(registry);
    assertThat(registry.get("featherlock.blocked").timer().count()).isEqualTo(3);
  }

  @Test
  void theThreadSurvivesAnErrorReportsItOnceAndLosesNoSeries() throws InterruptedException {
    AtomicInteger errors = new AtomicInteger(2);
    registry
        .config()
        .meterFilter(
            MeterFilter.deny(
                id -> {
                  if (id.getName().endsWith("handovers") && errors.getAndDecrement() > 0) {
                    throw new OutOfMemoryError("planted");
                  }
                  return false;
                }));
    binder.bindTo(registry);
    COUNTERS.put("Late", Map.of("handovers", 2L));
    while (registry.find("featherlock.handovers").meter() == null) {
      Thread.sleep(10);
    }
    assertThat(FAILURES).containsExactly("java.lang.OutOfMemoryError: planted");
  }

  @Test
  void theThreadEndsWithTheRegistry() throws InterruptedException {
    binder.bindTo(registry);
    List<Thread> ours =
        Thread.getAllStackTraces().keySet().stream()
            .filter(thread -> thread.getName().equals("featherlock-micrometer"))
            .toList();
    assertThat(ours).isNotEmpty().allMatch(Thread::isDaemon);

    registry.close();
    for (Thread thread : ours) {
      thread.join();
    }
  }

  private static List<long[]> buckets(long few, long fewNanos, long many, long manyNanos) {
    return List.of(new long[] {1_000, few, fewNanos}, new long[] {Long.MAX_VALUE, many, manyNanos});
  }
}
