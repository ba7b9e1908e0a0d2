package dev.featherlock.runtime.internal.policy;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class FastPathPolicyTest {
  private static final int MANY = 1_000_000;

  private final FastPathPolicy policy = new FastPathPolicy();

  @Test
  void aSiteThatKeepsNeedingTheAlgorithmKeepsItsFastPath() {
    for (int i = 0; i < MANY; i++) {
      policy.noteSampleOnJvmMonitor();
      for (int k = 0; k < 5; k++) {
        policy.noteSlowAcquisition();
      }
    }
    assertThat(policy.isDisabled()).isFalse();
  }

  @Test
  void rareFailedGuardsDoNotEnableItAgain() {
    samplesUntilDisabled();
    for (int i = 0; i < MANY; i++) {
      policy.noteSampleOnJvmMonitor();
      policy.noteFailedGuard();
    }
    assertThat(policy.isDisabled()).isTrue();
  }

  @Test
  void manyFailedGuardsEnableItAndMakeItSlowerToBeDisabled() {
    int first = samplesUntilDisabled();
    for (int i = 0; i < MANY; i++) {
      policy.noteFailedGuard();
    }
    assertThat(policy.isDisabled()).isFalse();
    assertThat(samplesUntilDisabled()).isBetween(4 * first, 16 * first);
  }

  private int samplesUntilDisabled() {
    int samples = 0;
    for (; !policy.isDisabled() && samples < MANY; samples++) {
      policy.noteSampleOnJvmMonitor();
    }
    assertThat(policy.isDisabled()).isTrue();
    return samples;
  }
}
