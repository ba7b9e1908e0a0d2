package dev.featherlock.agent.internal.monitoring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import dev.featherlock.runtime.internal.metrics.Export;
import dev.featherlock.runtime.internal.profile.Profile;
import dev.featherlock.runtime.internal.profile.Snapshots;
import dev.featherlock.runtime.internal.snapshot.BlockedThreads;
import dev.featherlock.runtime.internal.snapshot.ClassCounts;
import dev.featherlock.runtime.internal.snapshot.ClassCounts.Changes;
import dev.featherlock.runtime.internal.snapshot.Counts;
import dev.featherlock.runtime.internal.snapshot.Durations;
import dev.featherlock.runtime.internal.snapshot.SiteCounts;
import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentMap;
import org.junit.jupiter.api.Test;

/**
 * Released binders reach the runtime's {@code Export} by reflection, so the compiler does not
 * notice when a change breaks them. The names, types and keys here may be added to, but never
 * edited.
 */
class ReleasedBindersTest {
  private static final String EXPORT = "dev.featherlock.runtime.internal.metrics.Export";
  private static final Location PLACE = new Location("shop.Till", "sell", 7);
  private static final StackTraceElement[] NO_STACK = {};

  @Test
  void theClassIsPublicAndHasItsMethods() throws Exception {
    Class<?> export = Class.forName(EXPORT);
    assertThat(export).isPublic();
    assertThat(export.getMethods())
        .filteredOn(method -> Modifier.isStatic(method.getModifiers()))
        .extracting(ReleasedBindersTest::signatureOf)
        .contains(
            "boolean counting()",
            "Map<String, String> info()",
            "Map<String, Long> classes()",
            "List<String> labels()",
            "Map<String, Long> counters(String)",
            "List<long[]> blocked(String)",
            "Map<String, long[]> backlogs()",
            "Map<String, Long> caused(String)",
            "Map<String, Object> shared()",
            "void failed(String)");
  }

  @Test
  void theInfoAndTheClassesHaveTheirKeys() {
    assertThat(Export.info()).containsKeys("algorithm", "storage", "version");
    assertThat(Export.classes()).containsKeys("rewritten", "left_alone", "failed");
  }

  /** Only a running agent revokes and inflates, so the counts are given to a private method. */
  @Test
  void eachCounterIsUnderItsKey() throws Exception {
    Counts counts = new Counts(1, 2, 3, 4, 5, OptionalLong.of(6), Durations.NONE);
    Durations waited = new Durations(List.of(new Durations.Bucket(1_000, 7, 8)), 2);
    ClassCounts lock =
        new ClassCounts(
            "Till",
            List.of(new SiteCounts(PLACE, counts, 0)),
            waited,
            Optional.of(new Changes(9, 10, 11)));
    Map<String, Long> counters = new HashMap<>();
    Method put = Export.class.getDeclaredMethod("put", ClassCounts.class, Map.class);
    put.setAccessible(true);
    put.invoke(null, lock, counters);

    assertThat(counters)
        .contains(entry("reserved", 1L), entry("atomic", 2L), entry("nested", 3L))
        .contains(entry("contended", 4L), entry("jvm", 5L), entry("handovers", 6L))
        .contains(entry("waits", 7L), entry("waitedNanos", 8L))
        .contains(entry("revocations", 9L), entry("inflations", 10L), entry("deflations", 11L));
  }

  @Test
  void countersThatCannotBeKnownAreLeftOut() {
    Profile.WAITS.recordObserved("Observed", PLACE, 900, false, NO_STACK);

    assertThat(Export.labels()).contains("Observed");
    assertThat(Export.counters("Observed"))
        .containsKeys("reserved", "atomic", "nested", "contended", "jvm", "waits", "waitedNanos")
        .doesNotContainKeys("handovers", "revocations", "inflations", "deflations");
  }

  @Test
  void aBucketIsItsBoundItsCountAndItsSum() {
    Profile.WAITS.recordObserved("Timed", PLACE, 900, false, NO_STACK);
    Profile.WAITS.recordObserved("Timed", PLACE, 800, false, NO_STACK);

    assertThat(Export.blocked("Timed"))
        .startsWith(new long[] {1_000, 2, 1_700}, new long[] {2_500, 0, 0})
        .endsWith(new long[] {Long.MAX_VALUE, 0, 0});
  }

  @Test
  void causedTimeIsKeyedByClassAndMethod() {
    Profile.WAITS.recordObservedHolder("Held", PLACE, false, 900, NO_STACK);
    assertThat(Export.caused("Held")).containsOnly(entry("shop.Till.sell", 900L));
  }

  @Test
  void blockedThreadsAreTheirNumberTheLongestWaitAndTheDeadlocked() {
    Snapshots.findBlockedThreadsWith(() -> Map.of("Till", new BlockedThreads(3, 900, 2)));
    try {
      assertThat(Export.backlogs().get("Till")).startsWith(3, 900, 2);
    } finally {
      Snapshots.findBlockedThreadsWith(Map::of);
    }
  }

  @Test
  void allBindersShareOneConcurrentMap() {
    Map<String, Object> first = Export.shared();
    assertThat(Export.shared()).isSameAs(first).isInstanceOf(ConcurrentMap.class);
  }

  private static String signatureOf(Method method) {
    return method
        .toGenericString()
        .replace(EXPORT + ".", "")
        .replaceAll("public static |java\\.(lang|util)\\.", "");
  }
}
