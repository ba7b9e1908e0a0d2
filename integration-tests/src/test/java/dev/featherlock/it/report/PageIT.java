package dev.featherlock.it.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.featherlock.it.harness.Browser;
import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.RunningJvm;
import dev.featherlock.it.metrics.Http;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The HTML report in headless Chromium. */
class PageIT {
  private static final String HERE = Shop.class.getName() + "$";
  private static final String PREFER_DARK = "--blink-settings=preferredColorScheme=0";

  @TempDir Path folder;
  private Browser browser;

  @BeforeEach
  void findBrowser() {
    browser = Browser.in(folder);
  }

  @Test
  void theFileSortsFiltersAndKeepsNamesAsText() throws Exception {
    Path file = folder.resolve("locks.html");
    ReportIT.shop(Jdk.oldest(), "report=" + file).run(Shop.class).succeeded();
    Files.writeString(file, Browser.withScript(Files.readString(file), PageIT.class, "visit.js"));
    JsonNode seen = browser.seen(file.toUri().toString());

    assertThat(seen.get("program").asText()).isEqualTo(Shop.HOSTILE_PROGRAM);
    assertThat(list(seen, "locks"))
        .startsWith(HERE + "Basket", HERE + "Scanner")
        .contains(Shop.HOSTILE_CLASS + ".class");
    assertThat(seen.get("images").intValue()).isZero();
    assertThat(seen.get("fetched").intValue()).isZero();
    assertThat(list(seen, "ascending")).endsWith(HERE + "Scanner", HERE + "Basket");
    assertThat(list(seen, "contended")).containsExactly(HERE + "Till");
    assertThat(seen.get("bars").intValue()).isPositive();
    assertThat(list(seen, "stayed")).anyMatch(row -> row.matches(".*Scanner.*native code.*"));
    assertThat(list(seen, "filtered")).containsExactly(HERE + "Basket");
    assertThat(list(seen, "lines")).singleElement().asString().matches(".*Basket\\.add:\\d+");
    assertThat(seen.get("unmatched").asText()).contains("Nothing here matches");
    assertThat(list(seen, "backgrounds")).doesNotHaveDuplicates();
  }

  @Test
  void theLivePageFollowsTheSystemsTheme() throws Exception {
    try (RunningJvm jvm = ReportIT.shop(Jdk.newest(), "metrics.port=0").start(Shop.class)) {
      jvm.awaitOutput("^ready");
      assertThat(browser.browse("http://127.0.0.1:" + Http.portOf(jvm) + "/", PREFER_DARK))
          .containsPattern("<html[^>]* data-theme=\"dark\"")
          .contains("<button id=\"refresh\">", "<b>Shop$Basket</b>");
    }
  }

  private static List<String> list(JsonNode seen, String name) {
    return seen.get(name).valueStream().map(JsonNode::asText).toList();
  }
}
