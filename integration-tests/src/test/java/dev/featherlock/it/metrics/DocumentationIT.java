package dev.featherlock.it.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Keeps the tables of docs/metrics.md in step with what the agent serves. */
class DocumentationIT {
  static final class Program {
    public static void main(String[] args) throws Exception {
      new KnownCounts.Plain().add();
      KnownCounts.block(new KnownCounts.Plain());
      Idle.main(args);
    }
  }

  @Test
  void theTablesListEveryMeterAndPath() throws Exception {
    Scrape scrape =
        Http.scrapeWhenIdle(Jvm.on(Jdk.oldest()).withAgent("metrics.port=0"), Program.class);
    Scrape page = new Scrape(Files.readString(Path.of("../docs/metrics.md")));

    assertThat(page.matches("^\\| `featherlock_.*").map(row -> row.group()))
        .containsExactlyInAnyOrderElementsOf(
            scrape
                .matches("^# HELP (\\w+) (.*)\n# TYPE \\w+ (\\w+)\n\\w+\\{(.*)}")
                .map(m -> row(m.group(1), m.group(3), m.group(4), m.group(2)))
                .toList());
    assertThat(scrape.matches("path=\"(\\w+)\""))
        .hasSize(5)
        .allSatisfy(path -> assertThat(page.text()).contains("| `" + path.group(1) + "` |"));
    assertThat(scrape.matches("outcome=\"(\\w+)\""))
        .hasSize(3)
        .allSatisfy(outcome -> assertThat(page.text()).contains("`" + outcome.group(1) + "`"));
  }

  private static String row(String name, String type, String labels, String help) {
    String names =
        Pattern.compile("(\\w+)=\"")
            .matcher(labels)
            .results()
            .map(label -> "`" + label.group(1) + "`")
            .filter(label -> !label.equals("`le`"))
            .collect(Collectors.joining(", "));
    return "| `" + name + "` | " + type + " | " + names + " | " + help + " |";
  }
}
