package dev.featherlock.benchmarks.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;

class MarkdownTableTest {
  private final MarkdownTable table = new MarkdownTable(List.of("", "time"));

  @Test
  void alignsFiguresAndEscapesBars() {
    table.row(List.of("a|b", "1"));

    assertThat(table.toMarkdown().lines())
        .containsExactly("|      | time |", "| ---- | ---: |", "| a\\|b |    1 |");
  }

  @Test
  void rejectsARowOfAnotherWidth() {
    assertThatThrownBy(() -> table.row(List.of("alone"))).hasMessageContaining("expected 2 cells");
  }
}
