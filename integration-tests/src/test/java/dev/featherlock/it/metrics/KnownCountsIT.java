package dev.featherlock.it.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class KnownCountsIT {
  private static final double PAUSE_SECONDS = KnownCounts.PAUSE_MILLIS / 1e3;
  private static final String HERE = KnownCounts.class.getName() + "$";

  private static final List<String> OF_JDK =
      List.of("java.lang.Object", "java.util.ArrayList", "java.util.BitSet");

  private Scrape scrape;

  /**
   * The three main modes run on every JDK. The other algorithms, and the other ways to keep the
   * JVM's monitor, run on one.
   */
  static Stream<Arguments> settings() {
    List<Arguments> settings = new ArrayList<>();
    for (String algorithm : List.of("adaptive", "to-lock", "observe")) {
      Jdk.all().forEach(jdk -> settings.add(Arguments.of(jdk, algorithm, "storage=auto")));
    }
    for (String algorithm : List.of("reservation", "asymmetric", "thin", "tasuki", "bacon")) {
      settings.add(Arguments.of(Jdk.oldest(), algorithm, "storage=auto"));
    }
    settings.add(Arguments.of(Jdk.newest(), "adaptive", "storage=table"));
    settings.add(Arguments.of(Jdk.newest(), "adaptive", "exclude=dev.*"));
    return settings.stream();
  }

  @ParameterizedTest
  @MethodSource("settings")
  void scrapeAsExactlyThose(Jdk jdk, String algorithm, String option) throws Exception {
    Jvm command = Jvm.on(jdk).withAgent("metrics.port=0", "algorithm=" + algorithm, option);
    scrape = Http.scrapeWhenIdle(command, KnownCounts.class);

    assertThat(scrape.values("info", "algorithm", algorithm)).containsExactly(1.0);
    assertThat(scrape.sum("classes_total", "outcome", "rewritten")).isPositive();
    assertThat(scrape.sum("classes_total", "outcome", "failed")).isZero();
    assertThat(scrape.classes())
        .filteredOn(name -> of("acquisitions_total", name) > 0)
        .allMatch(name -> name.startsWith(HERE) || OF_JDK.contains(name));
    assertUncontended();
    assertBlocked();
    assertWaited();
    assertPaths(
        algorithm,
        option.equals("storage=table"),
        algorithm.equals("observe") || option.startsWith("exclude"));
  }

  private void assertUncontended() {
    assertCounts(HERE + "Plain", KnownCounts.PLAIN, 0, 0, 0);
    assertCounts(HERE + "Subclass", KnownCounts.PLAIN / 2, 0, 0, 0);
    assertCounts(HERE + "Nested", 3 * KnownCounts.NESTS, 2 * KnownCounts.NESTS, 0, 0);
    assertCounts(HERE + "Static.class", KnownCounts.STATICS, 0, 0, 0);
    assertCounts(HERE + "Throwing", 2, 0, 0, 1);
    assertCounts(HERE + "Alternating", KnownCounts.TURNS, 0, 0, KnownCounts.TURNS - 1);
    assertCounts("java.lang.Object", KnownCounts.TURNS, 0, 0, KnownCounts.TURNS - 1);
    assertThat(served("java.util.ArrayList", "jvm")).isEqualTo(KnownCounts.JDK);
    assertThat(scrape.values("handovers_total", "class", "java.util.ArrayList")).isEmpty();
  }

  private void assertBlocked() {
    assertCounts(HERE + "Blocked", 2, 0, 1, 1);
    for (String name : List.of(HERE + "Blocked", "java.util.BitSet")) {
      assertThat(of("blocked_seconds_sum", name)).isGreaterThanOrEqualTo(PAUSE_SECONDS);
      assertThat(scrape.sum("blocked_seconds_bucket", "class", name, "le", "0.1")).isZero();
      assertThat(scrape.sum("blocked_seconds_bucket", "class", name, "le", "+Inf")).isOne();
      assertThat(of("waited_seconds_count", name)).isZero();
    }
    String shared = HERE + "Shared";
    assertThat(of("acquisitions_total", shared)).isEqualTo(KnownCounts.THREADS * KnownCounts.EACH);
    assertThat(of("blocked_seconds_count", shared)).isEqualTo(served(shared, "contended"));
    assertThat(of("handovers_total", shared)).isGreaterThanOrEqualTo(KnownCounts.THREADS - 1);
  }

  private void assertWaited() {
    assertCounts(HERE + "Waited", 1, 0, 0, 0);
    assertThat(of("waited_seconds_count", HERE + "Waited")).isOne();
    assertThat(of("waited_seconds_sum", HERE + "Waited")).isGreaterThanOrEqualTo(PAUSE_SECONDS);
    assertCounts(HERE + "WaitedOften", KnownCounts.SHORT_WAITERS, 0, 0, 0);
    assertThat(of("waited_seconds_count", HERE + "WaitedOften")).isEqualTo(KnownCounts.SHORT_WAITS);
  }

  private void assertPaths(String algorithm, boolean inTable, boolean leftToJvm) {
    if (inTable) {
      // As without metrics, an object gets an entry only once it has been sampled a few times.
      assertThat(served(HERE + "Plain", "jvm")).isBetween(1.0, 4_096.0);
      return;
    }
    assertThat(served(HERE + "Plain", "jvm")).isEqualTo(leftToJvm ? KnownCounts.PLAIN : 0);
    if (leftToJvm) {
      assertThat(scrape.values("inflations_total", "class", HERE + "Blocked")).isEmpty();
    } else if (algorithm.equals("adaptive")) {
      assertThat(served(HERE + "Plain", "reserved")).isGreaterThan(0.99 * KnownCounts.PLAIN);
      assertThat(of("inflations_total", HERE + "Blocked")).isOne();
      assertThat(of("deflations_total", HERE + "Blocked")).isOne();
      assertThat(of("revocations_total", HERE + "Plain")).isZero();
    }
  }

  private void assertCounts(String name, double all, double nested, double blocked, double moved) {
    assertThat(
            List.of(
                of("acquisitions_total", name),
                served(name, "nested"),
                served(name, "contended"),
                of("blocked_seconds_count", name),
                of("handovers_total", name)))
        .as("all, nested, contended, blocked and handed over, of %s", name)
        .containsExactly(all, nested, blocked, blocked, moved);
  }

  private double of(String metric, String name) {
    return scrape.sum(metric, "class", name);
  }

  private double served(String name, String path) {
    return scrape.sum("acquisitions_total", "class", name, "path", path);
  }
}
