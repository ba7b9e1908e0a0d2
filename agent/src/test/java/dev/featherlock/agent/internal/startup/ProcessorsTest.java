package dev.featherlock.agent.internal.startup;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ProcessorsTest {
  @Test
  void theTestedProcessorHasTwoNames() {
    assertThat(Processors.warning("amd64", 8)).isNull();
    assertThat(Processors.warning("x86_64", 8)).isNull();
  }

  @Test
  void anyOtherIsNamed() {
    assertThat(Processors.warning("aarch64", 8)).contains("never been tested", "aarch64");
  }

  @Test
  void shortAddressesAreUntestedOnAnyProcessor() {
    assertThat(Processors.warning("amd64", 4)).contains("32-bit");
    assertThat(Processors.warning("arm", 4)).contains("32-bit", "arm");
  }
}
