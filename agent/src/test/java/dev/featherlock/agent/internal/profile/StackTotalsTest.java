package dev.featherlock.agent.internal.profile;

import static dev.featherlock.agent.internal.profile.Fixtures.agent;
import static dev.featherlock.agent.internal.profile.Fixtures.application;
import static dev.featherlock.agent.internal.profile.Fixtures.stack;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import dev.featherlock.runtime.internal.profile.Profile;
import dev.featherlock.runtime.internal.profile.StackSamples;
import dev.featherlock.runtime.internal.snapshot.Sample;
import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class StackTotalsTest {
  private static final String LABEL = "StackTotalsTest";
  private static final Location PLACE = new Location("shop.Till", "sell", 7);
  private static final Stacks.Key WAITERS = new Stacks.Key(LABEL, PLACE, false);

  private final StackTotals totals = new StackTotals();

  @BeforeEach
  void discardTheSamplesOfOtherTests() {
    List<Sample> unused = StackSamples.collect();
  }

  @Test
  void samplesWithTheSameMethodsAreAddedUpAndListedFromTheOutermost() {
    sample(PLACE, 10, application("sell", 7), application("main", 1));
    sample(
        PLACE,
        5,
        agent("runtime.internal.monitor.SlowPath"),
        application("sell", 7),
        application("main", 2));

    assertThat(totals.read().of(WAITERS))
        .containsOnly(entry(List.of("shop.Till.main", "shop.Till.sell"), 15L));
  }

  @Test
  void holdersAreKeptApartFromWaiters() {
    sample(PLACE, 10, application("sell", 7));
    Profile.WAITS.recordObservedHolder(LABEL, PLACE, false, 20, stack(application("sell", 7)));
    Stacks stacks = totals.read();

    assertThat(stacks.of(WAITERS).values()).containsExactly(10L);
    assertThat(stacks.of(new Stacks.Key(LABEL, PLACE, true)).values()).containsExactly(20L);
  }

  @Test
  void aReadingDoesNotChangeAfterwards() {
    sample(PLACE, 10, application("sell", 7));
    Stacks first = totals.read();
    sample(PLACE, 5, application("sell", 7));

    assertThat(totals.read().of(WAITERS).values()).containsExactly(15L);
    assertThat(first.of(WAITERS).values()).containsExactly(10L);
  }

  @Test
  void pastTheLimitKnownStacksStillGrowAndANewPlaceGetsTwo() {
    sampleDistinctStacks(PLACE, 5_000);
    Location late = new Location("shop.Till", "refund", 9);
    sampleDistinctStacks(late, 5);
    sample(PLACE, 10, application("method0", 1));
    Stacks stacks = totals.read();

    assertThat(stacks.of(WAITERS)).hasSize(4096).containsEntry(List.of("shop.Till.method0"), 11L);
    assertThat(stacks.of(new Stacks.Key(LABEL, late, false))).hasSize(2);
  }

  private void sampleDistinctStacks(Location place, int count) {
    for (int i = 0; i < count; i++) {
      sample(place, 1, application("method" + i, 1));
      totals.collect();
    }
  }

  private static void sample(Location place, long nanos, StackTraceElement... stack) {
    Profile.WAITS.recordObserved(LABEL, place, nanos, false, stack);
  }
}
