package dev.featherlock.benchmarks.workloads;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class WorkloadsTest {
  @Test
  void everyBareWorkloadRepeatsItsChecksum() throws Exception {
    for (List<String> group : List.of(Workloads.PATTERNS, Workloads.SWEEPS, Workloads.PATHS)) {
      for (String name : group) {
        Workload workload = Workloads.create(name);
        long first = workload.round();
        assertThat(workload.round()).as(name).isNotZero().isEqualTo(first);
      }
    }
  }

  @Test
  void onlyTheConsumerLocksUnlessBothDo() throws Exception {
    assertThat(Workloads.create("RingBoth/4096").round())
        .isEqualTo(2 * Workloads.create("RingConsumer/4096").round());
  }

  @Test
  void localityIsTheShareOfAThreadsOwnObjects() {
    assertThat(ownShare(0, 76)).isCloseTo(0.76, within(0.005));
    assertThat(ownShare(1, 50)).isCloseTo(0.5, within(0.005));
    assertThat(ownShare(1, 100)).isEqualTo(1);
  }

  private static double ownShare(int side, int percent) {
    return new Random(1)
            .ints(100_000, 0, Integer.MAX_VALUE)
            .filter(random -> RandomSharing.Locality.choose(side, percent, random) / 64 == side)
            .count()
        / 1e5;
  }
}
