package dev.featherlock.runtime.internal.profile;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class UndecidedCountsTest {
  private final UndecidedCounts counts = new UndecidedCounts();

  @Test
  void entriesWithoutABlockAreUncontended() {
    counts.addBlock();
    counts.decide(3);
    assertThat(paths()).containsExactly(1L, 2L);
  }

  @Test
  void aBlockThatIsHeardEarlyWaitsForItsEntry() {
    counts.addBlock();
    counts.addBlock();
    counts.decide(1);
    assertThat(paths()).containsExactly(1L, 0L);
    counts.decide(3);
    assertThat(paths()).containsExactly(2L, 1L);
  }

  @Test
  void aSlowReaderWithAnOlderCountLowersNothing() {
    counts.decide(5);
    counts.addBlock();
    counts.decide(2);
    assertThat(paths()).containsExactly(0L, 5L);
  }

  private List<Long> paths() {
    return List.of(counts.contended(), counts.uncontended());
  }
}
