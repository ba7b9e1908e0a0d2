package dev.featherlock.benchmarks.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FiguresTest {
  @Test
  void numbersKeepThreeDigitsOrTheirWholePart() {
    assertThat(Stream.of(0.012345, 12.345, 99.96, 12345.6, 0.0, 20.0).map(Figures::number))
        .containsExactly("0.0123", "12.3", "100", "12,346", "0", "20");
  }

  @Test
  void aSevereLossDoesNotRoundToZero() {
    assertThat(Stream.of(0.004, 2.494, 12.34).map(Figures::ratio))
        .containsExactly("0.004×", "2.49×", "12.3×");
  }

  @Test
  void whatWasNotMeasuredIsADash() {
    assertThat(
            List.of(
                Figures.number(Double.NaN), Figures.ratio(1 / 0.0), Figures.percent(Double.NaN)))
        .containsOnly(Figures.MISSING);
  }
}
