package dev.featherlock.agent.internal.options;

import static dev.featherlock.agent.internal.options.OptionsTest.parse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Keeps the table in docs/options.md in step with the code. */
class OptionsManualTest {
  private static final Pattern CODE = Pattern.compile("`([^`]+)`");

  private record Row(String key, List<String> values, List<String> defaults) {}

  @Test
  void listsEveryKey() throws Exception {
    assertThat(rows()).map(Row::key).isEqualTo(Options.KEYS);
  }

  @ParameterizedTest
  @ValueSource(strings = {"algorithm", "storage", "metrics", "report", "jfr", "log"})
  void listsTheChoicesThatARefusalDoes(String key) throws Exception {
    Row row = rows().get(Options.KEYS.indexOf(key));
    assertThatThrownBy(() -> parse(key + "=?"))
        .hasMessageEndingWith("Valid choices: " + String.join(", ", row.values()) + ".");
  }

  @Test
  void givesTheTrueDefaults() throws Exception {
    List<String> spelledOut =
        rows().stream().map(row -> row.key() + "=" + String.join("", row.defaults())).toList();
    assertThat(parse(String.join(",", spelledOut))).isEqualTo(parse(""));
  }

  private static List<Row> rows() throws IOException {
    return Files.readAllLines(Path.of("../docs/options.md")).stream()
        .dropWhile(line -> !line.startsWith("| key |"))
        .skip(2)
        .takeWhile(line -> line.startsWith("|"))
        .map(line -> line.split("\\|", -1))
        .map(cells -> new Row(code(cells[1]).get(0), code(cells[2]), code(cells[3])))
        .toList();
  }

  private static List<String> code(String cell) {
    return CODE.matcher(cell).results().map(match -> match.group(1)).toList();
  }
}
