package dev.featherlock.benchmarks.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class MatchTest {
  private static final Timing TIMING = new Timing(true, 0.5, 0);

  private final StringBuilder order = new StringBuilder();
  private final List<Long> lengths = new ArrayList<>();

  @Test
  void theBaselinePlaysInTheMiddleAndEachLapReversesTheOrder() throws Exception {
    Match.play(List.of(player('j', 1), player('a', 1), player('b', 1)), TIMING);

    assertThat(order.toString()).startsWith("ajb" + "bja" + "ajb");
    assertThat(lengths.subList(0, 15)).containsOnly(100L);
    assertThat(lengths.subList(15, lengths.size())).hasSize(24).containsOnly(30L);
  }

  @Test
  void aMachineThatChangesSpeedDoesNotChangeTheSpeedUp() throws Exception {
    List<Match.Score> scores = Match.play(List.of(player('j', 6), player('a', 2)), TIMING);

    assertThat(scores).extracting(Match.Score::speedUp).containsExactly(1.0, 3.0);
  }

  /** The machine drops to half its speed in the middle of a measured lap of two players. */
  private Player player(char name, double millisOfARound) {
    return millis -> {
      order.append(name);
      lengths.add(millis);
      return order.length() > 17 ? 2 * millisOfARound : millisOfARound;
    };
  }
}
