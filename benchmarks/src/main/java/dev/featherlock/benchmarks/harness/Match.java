package dev.featherlock.benchmarks.harness;

import dev.featherlock.benchmarks.probe.Median;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Times players in short turns. A machine's speed drifts, so only the ratio of times from the same
 * lap means anything.
 */
final class Match {
  private Match() {}

  /**
   * One player's medians over the laps.
   *
   * @param millis the time of a round
   * @param speedUp the baseline's time over this player's
   */
  record Score(double millis, double speedUp) {}

  /** Warms the players up and measures them. The first is the baseline. */
  static List<Score> play(List<? extends Player> players, Timing timing)
      throws InterruptedException {
    laps(players, Timing.WARM_UP_LAPS, timing.warmUpTurnMillis());
    List<double[]> laps = laps(players, timing.laps(), Timing.TURN_MILLIS);
    return IntStream.range(0, players.size())
        .mapToObj(
            player ->
                new Score(
                    Median.of(laps.stream().map(lap -> lap[player]).toList()),
                    Median.of(laps.stream().map(lap -> lap[0] / lap[player]).toList())))
        .toList();
  }

  /** The baseline plays in the middle, near to all others, and each lap reverses the order. */
  private static List<double[]> laps(List<? extends Player> players, int count, long millis)
      throws InterruptedException {
    List<Integer> order = new ArrayList<>(IntStream.range(1, players.size()).boxed().toList());
    order.add(order.size() / 2, 0);
    List<double[]> laps = new ArrayList<>();
    while (laps.size() < count) {
      double[] lap = new double[players.size()];
      for (int player : order) {
        lap[player] = players.get(player).turn(millis);
      }
      laps.add(lap);
      Collections.reverse(order);
    }
    return laps;
  }
}
