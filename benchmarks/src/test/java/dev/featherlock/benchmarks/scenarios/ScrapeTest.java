package dev.featherlock.benchmarks.scenarios;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ScrapeTest {
  @Test
  void sumsOneCounterOverItsLabels() {
    Scrape scrape =
        new Scrape(
            """
        # TYPE locks_total counter
        locks_total{class="a",path="nested"} 2.0
        locks_total{class="b} 1",path="nested"} 1.0E7
        locks_total{class="nested",path="jvm"} 5.0
        locks_total_max{class="a",path="nested"} 100.0
        """);

    assertThat(scrape.sum("locks_total")).isEqualTo(10_000_007);
    assertThat(scrape.sum("locks_total", "path", "nested")).isEqualTo(10_000_002);
  }
}
