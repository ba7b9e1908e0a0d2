package dev.featherlock.agent.internal.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.runtime.internal.snapshot.ClassCounts;
import dev.featherlock.runtime.internal.snapshot.ClassCounts.Changes;
import dev.featherlock.runtime.internal.snapshot.Counts;
import dev.featherlock.runtime.internal.snapshot.Durations;
import dev.featherlock.runtime.internal.snapshot.SiteCounts;
import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;

class WindowTest {
  private static final Location SELL = new Location("shop.Till", "sell", 7);
  private static final Location BUY = new Location("shop.Till", "buy", 9);

  @Test
  void everyCounterOfASiteIsSubtracted() {
    Counts then = new Counts(1, 2, 3, 4, 5, OptionalLong.of(6), Samples.times(900));
    Counts now = new Counts(11, 22, 33, 44, 55, OptionalLong.of(66), Samples.times(900, 7_000));
    Counts added = new Counts(10, 20, 30, 40, 50, OptionalLong.of(60), Samples.times(7_000));

    assertThat(
            between(
                lock(new SiteCounts(SELL, then, 7, 8, 9)),
                lock(new SiteCounts(SELL, now, 77, 88, 99))))
        .containsExactly(lock(new SiteCounts(SELL, added, 70, 80, 90)));
  }

  @Test
  void idleLocksAndSitesAreLeftOut() {
    ClassCounts then = lock(acquired(SELL, 5), acquired(BUY, 5));

    assertThat(between(then, then)).isEmpty();
    assertThat(between(then, lock(acquired(SELL, 5), acquired(BUY, 8))))
        .containsExactly(lock(acquired(BUY, 3)));
  }

  @Test
  void newLocksAndSitesAreKeptWhole() {
    ClassCounts now = lock(acquired(SELL, 5), acquired(BUY, 8));

    assertThat(Window.between(List.of(), List.of(now))).containsExactly(now);
    assertThat(between(lock(acquired(SELL, 5)), now)).containsExactly(lock(acquired(BUY, 8)));
  }

  @Test
  void aSiteThatHasOnlyKeptOthersWaitingIsKept() {
    assertThat(
            between(
                lock(new SiteCounts(SELL, Counts.NONE, 10)),
                lock(new SiteCounts(SELL, Counts.NONE, 25))))
        .containsExactly(lock(new SiteCounts(SELL, Counts.NONE, 15)));
  }

  @Test
  void changesOfStateAreSubtractedEvenIfTheEarlierReadingHasNone() {
    ClassCounts now = changed(new Changes(11, 22, 33), 2);

    assertThat(between(changed(new Changes(1, 2, 3), 1), now))
        .containsExactly(changed(new Changes(10, 20, 30), 1));
    assertThat(between(lock(), now)).containsExactly(now);
  }

  @Test
  void theLongestTimeIsExactIfItIsAloneInItsBucket() {
    assertThat(longestWaitAdded(Samples.times(9e9), 900, 7_000)).isEqualTo(7_000);
  }

  @Test
  void theLongestTimeIsExactIfItIsTheLongestEver() {
    assertThat(longestWaitAdded(Samples.times(900), 6_000, 7_000)).isEqualTo(7_000);
  }

  @Test
  void anyOtherLongestTimeIsTheBoundOfItsBucket() {
    assertThat(longestWaitAdded(Samples.times(9e9), 6_000, 7_000)).isEqualTo(10_000);
  }

  private static long longestWaitAdded(Durations earlier, double... nanos) {
    return between(waited(earlier), waited(earlier.plus(Samples.times(nanos))))
        .get(0)
        .waited()
        .maxNanos();
  }

  private static List<ClassCounts> between(ClassCounts earlier, ClassCounts later) {
    return Window.between(List.of(earlier), List.of(later));
  }

  private static SiteCounts acquired(Location place, long times) {
    return new SiteCounts(
        place, new Counts(times, 0, 0, 0, 0, OptionalLong.empty(), Durations.NONE), 0);
  }

  private static ClassCounts lock(SiteCounts... sites) {
    return new ClassCounts("Till", List.of(sites), Durations.NONE, Optional.empty());
  }

  private static ClassCounts changed(Changes changes, long acquisitions) {
    return new ClassCounts(
        "Till", List.of(acquired(SELL, acquisitions)), Durations.NONE, Optional.of(changes));
  }

  private static ClassCounts waited(Durations times) {
    return new ClassCounts("Till", List.of(), times, Optional.empty());
  }
}
