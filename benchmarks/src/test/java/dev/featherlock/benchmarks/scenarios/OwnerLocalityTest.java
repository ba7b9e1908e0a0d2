package dev.featherlock.benchmarks.scenarios;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class OwnerLocalityTest {
  @Test
  void turnsGiveExactlyTheLocalityAskedFor() {
    assertThat(OwnerLocality.turnLengths(1, 250)).containsExactly(250);
    assertThat(OwnerLocality.turnLengths(0.76, 250)).hasSize(60).containsOnly(4, 5);
    List<Integer> turns = OwnerLocality.turnLengths(0.864, 250);
    assertThat(turns).hasSize(34).containsOnly(7, 8);
    assertThat(turns.stream().mapToInt(Integer::intValue).sum()).isEqualTo(250);
  }
}
