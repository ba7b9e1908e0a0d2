package dev.featherlock.examples.demo;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class LockUseTest {
  @Test
  void addsUpThePathsOfEachClassAndPutsTheBusiestFirst() {
    List<LockUse> uses =
        LockUse.parse(
            """
        # TYPE featherlock_acquisitions_total counter
        featherlock_acquisitions_total{class="a.Quiet",path="jvm"} 3.0
        featherlock_acquisitions_total{class="b.Busy$Inner",path="nested"} 1.0E7
        featherlock_acquisitions_total{class="b.Busy$Inner",path="reserved"} 3.0E7
        featherlock_acquisitions_total{class="c.Idle",path="atomic"} 0.0
        featherlock_handovers_total{class="a.Quiet"} 9.0E9
        """);

    assertThat(uses).extracting(LockUse::className).containsExactly("b.Busy$Inner", "a.Quiet");
    assertThat(uses).extracting(LockUse::total).containsExactly(40_000_000L, 3L);
    assertThat(uses).extracting(LockUse::mainPath).containsExactly("75% reserved", "100% jvm");
  }
}
