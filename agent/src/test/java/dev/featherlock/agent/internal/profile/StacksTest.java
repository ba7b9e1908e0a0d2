package dev.featherlock.agent.internal.profile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class StacksTest {
  private static final Location SELL = new Location("shop.Till", "sell", 7);
  private static final Stacks.Key KEY = new Stacks.Key("Till", SELL, false);

  @Test
  void keysAreEqualOnlyIfAllTheirPartsAre() {
    assertThat(new Stacks.Key("Till", new Location("shop.Till", "sell", 7), false))
        .isEqualTo(KEY)
        .hasSameHashCodeAs(KEY)
        .isNotIn(
            new Stacks.Key("Box", SELL, false),
            new Stacks.Key("Till", SELL, true),
            new Stacks.Key("Till", new Location("shop.Box", "sell", 7), false),
            new Stacks.Key("Till", new Location("shop.Till", "buy", 7), false),
            new Stacks.Key("Till", new Location("shop.Till", "sell", 8), false),
            new Stacks.Key("Till", new Location("shop.Till", "sell", 7, "shop.Till.lock"), false));
  }

  @Test
  void anUnknownKeyHasNoStacks() {
    assertThat(Stacks.NONE.of(KEY)).isEmpty();
  }

  @Test
  void theDifferenceHasOnlyTheStacksThatHaveGrown() {
    Stacks earlier = new Stacks(Map.of(KEY, Map.of(List.of("same"), 5L, List.of("grown"), 5L)));
    Stacks later =
        new Stacks(
            Map.of(KEY, Map.of(List.of("same"), 5L, List.of("grown"), 8L, List.of("new"), 2L)));

    assertThat(later.since(earlier).of(KEY))
        .containsOnly(entry(List.of("grown"), 3L), entry(List.of("new"), 2L));
    assertThat(later.since(later)).isEqualTo(Stacks.NONE);
  }
}
