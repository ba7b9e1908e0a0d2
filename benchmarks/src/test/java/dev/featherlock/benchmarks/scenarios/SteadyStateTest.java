package dev.featherlock.benchmarks.scenarios;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

class SteadyStateTest {
  @Test
  void theShortestTurnHasOneRound() throws Exception {
    assertThat(SteadyState.turn(() -> 7, 7, 0)).hasSize(1);
  }

  @Test
  void aChecksumThatChangesIsAnError() {
    assertThatThrownBy(() -> SteadyState.turn(() -> 8, 7, 0)).hasMessageContaining("from 7 to 8");
  }
}
