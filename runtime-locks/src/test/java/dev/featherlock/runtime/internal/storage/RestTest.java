package dev.featherlock.runtime.internal.storage;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class RestTest {
  private static final int MANY = 1_000_000;

  private final Rest rest = new Rest();

  @Test
  void aSiteThatKeepsNeedingTheAlgorithmNeverRests() {
    for (int i = 0; i < MANY; i++) {
      rest.noteJvmMonitor();
      for (int k = 0; k < 5; k++) {
        rest.noteAlgorithm();
      }
    }
    assertThat(rest.isResting()).isFalse();
  }

  @Test
  void rareSurprisesDoNotWakeIt() {
    samplesUntilItRests();
    for (int i = 0; i < MANY; i++) {
      rest.noteJvmMonitor();
      rest.noteSurprise();
    }
    assertThat(rest.isResting()).isTrue();
  }

  @Test
  void manySurprisesWakeItAndMakeItSlowerToRestAgain() {
    int first = samplesUntilItRests();
    for (int i = 0; i < MANY; i++) {
      rest.noteSurprise();
    }
    assertThat(rest.isResting()).isFalse();
    assertThat(samplesUntilItRests()).isBetween(4 * first, 16 * first);
  }

  private int samplesUntilItRests() {
    int samples = 0;
    for (; !rest.isResting() && samples < MANY; samples++) {
      rest.noteJvmMonitor();
    }
    assertThat(rest.isResting()).isTrue();
    return samples;
  }
}
