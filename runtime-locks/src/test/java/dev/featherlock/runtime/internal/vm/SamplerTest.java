package dev.featherlock.runtime.internal.vm;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SamplerTest {
  private static final int SAMPLES = 256;

  /** The steps depend on the thread's id. */
  @Test
  void theLowBitsOfTheNoiseTakeEveryValueOnEveryThread() throws Exception {
    for (int i = 0; i < 64; i++) {
      FutureTask<Long> distinct =
          new FutureTask<>(
              () -> IntStream.generate(SamplerTest::nextNoise).limit(SAMPLES).distinct().count());
      new Thread(distinct).start();
      assertThat(distinct.get()).isEqualTo(SAMPLES);
    }
  }

  @Test
  void aboutOneEventInAPeriodIsASample() {
    long samples = IntStream.range(0, 10_000 * Sampler.PERIOD).filter(i -> Sampler.roll()).count();

    assertThat(samples).isBetween(9_000L, 11_000L);
  }

  private static int nextNoise() {
    boolean sampled = false;
    while (!sampled) {
      sampled = Sampler.roll();
    }
    return Sampler.noise() % SAMPLES;
  }
}
