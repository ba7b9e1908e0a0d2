package dev.featherlock.runtime.internal.profile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.runtime.internal.snapshot.Durations;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.api.Test;

class HistogramTest {
  @Test
  void aBoundBelongsToItsOwnBucket() {
    Durations read = of(List.of(1_000L, 1_001L, 2_500L, 3_600_000_000_000L));

    assertThat(read.buckets().stream().filter(bucket -> bucket.count() > 0))
        .containsExactly(
            new Durations.Bucket(1_000, 1, 1_000),
            new Durations.Bucket(2_500, 2, 3_501),
            new Durations.Bucket(Long.MAX_VALUE, 1, 3_600_000_000_000L));
    assertThat(read.maxNanos()).isEqualTo(3_600_000_000_000L);
  }

  @Property(seed = "1", tries = 200)
  void histogramsAddUp(@ForAll List<@LongRange(min = 0, max = 20_000_000_000L) Long> times) {
    int half = times.size() / 2;
    Durations sum = of(times.subList(0, half)).plus(of(times.subList(half, times.size())));

    assertThat(sum).isEqualTo(of(times));
    assertThat(sum.count()).isEqualTo(times.size());
    assertThat(sum.totalNanos()).isEqualTo(times.stream().mapToLong(Long::longValue).sum());
  }

  private static Durations of(List<Long> times) {
    Histogram histogram = new Histogram();
    times.forEach(histogram::add);
    return histogram.read();
  }
}
