package dev.featherlock.agent.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import dev.featherlock.agent.internal.report.LockReport.Custody;
import dev.featherlock.runtime.internal.snapshot.ClassCounts;
import dev.featherlock.runtime.internal.snapshot.Counts;
import dev.featherlock.runtime.internal.snapshot.Durations;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.Set;
import org.junit.jupiter.api.Test;

class FormatsTest {
  private static final String HOSTILE = "</script><!--<b a=\"'&\\>@DATA@\u001b[2J\n";

  /** Members whose wording may change within a version. */
  private static final Set<String> PROSE = Set.of(".saving.method", ".findings[].text");

  /** The stored sample is what version 1 was released as. It must never be edited. */
  @Test
  void jsonStillHasAllOfVersionOne() throws IOException {
    try (InputStream in = getClass().getResourceAsStream("version-1.json")) {
      JsonElement released = JsonParser.parseString(new String(in.readAllBytes(), UTF_8));
      assertContains(json(Samples.varied()), released, "");
    }
  }

  @Test
  void theSavingIsTheDifferenceInCostOfEachPath() {
    assertThat(Saving.of(Samples.varied()).nanos()).isEqualTo(11_800_000 + 32_000 * 5);
  }

  @Test
  void lossesCountAndCanOutweighTheGain() {
    Counts counts = new Counts(1_000, 0, 100, 0, 10_000, OptionalLong.of(0), Durations.NONE);
    Report report =
        Samples.report(
            "adaptive",
            new Costs(6, 5, 1, 1, 2, 20, false),
            new Spent(300, 20, 1),
            Samples.lock("A", Custody.MIXED, "", 1, counts));
    Saving saving = Saving.of(report);
    assertThat(saving.nanos()).isEqualTo(5_000 - 321 - 10_100 - 2_200 - 200_000);
    assertThat(saving.doubts()).anyMatch(doubt -> doubt.contains("processor was busy"));
    assertThat(TextReport.render(report))
        .contains("none: a loss of about 208 us (not to be trusted");
  }

  @Test
  void anObserverPricesHandOversAsAtomicAndOnlyLocksThatCouldBeTakenOver() {
    Counts counts = new Counts(0, 0, 77, 10, 1_000, OptionalLong.of(110), Durations.NONE);
    Report report =
        Samples.report(
            "observe",
            Samples.lock("A", Custody.ELIGIBLE, "", 1, counts),
            Samples.lock("B", Custody.JVM, "", 1, counts));
    assertThat(Saving.of(report).nanos()).isEqualTo(10_620 + 100 * 5);
    assertThat(TextReport.render(report)).contains("Could be saved   up to 11.1 us");
  }

  @Test
  void findingsNameTheBlockedTheStayingAndTheWandering() {
    assertThat(Finding.in(Samples.varied()).stream().map(f -> f.kind() + " " + f.subject()))
        .containsExactly(
            "blocked shop.Stock.class",
            "jvm java.util.ArrayList",
            "locality shop.Stock.class",
            "failed Classes that could not be rewritten");
  }

  @Test
  void textHasTheLocksAndTheirLinesInAnyLocale() {
    Locale usual = Locale.getDefault();
    Locale.setDefault(Locale.GERMANY);
    try {
      assertThat(TextReport.render(Samples.varied()))
          .containsSubsequence(
              "Acquisitions     1,082,502",
              "Time saved       about 12.0 ms",
              "1,002,500      100.0%  shop.Basket",
              "at shop.Till.sell:12",
              "50,000     unknown  java.util.ArrayList",
              "11.0 s           2  shop.Stock.class",
              "java.util.ArrayList: it is a class of the JDK",
              "13.0 ns");
    } finally {
      Locale.setDefault(usual);
    }
  }

  @Test
  void aReportWithoutLocksHasNoMadeUpFigure() {
    Report empty = Samples.report("adaptive");
    assertThat(json(empty).getAsJsonObject("total").get("locality").isJsonNull()).isTrue();
    assertThat(TextReport.render(empty)).contains("Owner locality   unknown").doesNotContain("NaN");
  }

  @Test
  void sampledFiguresAreMarkedAndNoOthers() {
    Report report =
        Samples.report("thin", Samples.waitedFor("A", 5, true), Samples.waitedFor("B", 5, false));
    JsonObject json = json(report);

    assertThat(json.getAsJsonObject("total").get("sampled").getAsBoolean()).isTrue();
    for (JsonElement each : json.getAsJsonArray("locks")) {
      JsonObject lock = each.getAsJsonObject();
      JsonObject site = lock.getAsJsonArray("sites").get(0).getAsJsonObject();
      boolean sampled = lock.get("class").getAsString().equals("A");
      assertThat(lock.get("sampled").getAsBoolean()).isEqualTo(sampled);
      assertThat(site.get("sampled").getAsBoolean()).isEqualTo(sampled);
      assertThat(site.get("causedSampled").getAsBoolean()).isEqualTo(sampled);
    }
    assertThat(TextReport.render(report))
        .containsSubsequence("1  A (sampled)\n", "caused by shop.Till.sell:7 (sampled)", "1  B\n");
    assertThat(TextReport.render(Samples.varied())).doesNotContain("sampled");
  }

  @Test
  void aWindowIsMarkedOnlyForTheSamplesInIt() {
    List<ClassCounts> earlier = List.of(Samples.waitedFor("A", 5, true).counts());
    List<ClassCounts> later = List.of(Samples.waitedFor("A", 9, true).counts());
    assertThat(Window.between(earlier, later).get(0).sites().get(0).isCausedSampled()).isFalse();
  }

  @Test
  void aCulpritIsNotBlamedForMoreThanTheWaitsThatHaveEnded() {
    Report report = Samples.report("thin", Samples.waitedFor("A", 5_000_000_000L, false));
    assertThat(Finding.in(report).get(0).text()).contains("held it for 1.00 s of that");
  }

  @Test
  void hostileNamesStayText() {
    Report report = Samples.report("thin", Samples.lock(HOSTILE, Custody.JVM, "", 1, Counts.NONE));
    JsonObject lock = json(report).getAsJsonArray("locks").get(0).getAsJsonObject();
    assertThat(lock.get("class").getAsString()).isEqualTo(HOSTILE);
    assertThat(TextReport.render(report)).contains("\\u001b[2J\\u000a").doesNotContain("\u001b");
    assertThat(HtmlReport.render(report, false))
        .doesNotContain("<!--", "<b a")
        .containsOnlyOnce("formatVersion");
  }

  private static JsonObject json(Report report) {
    return JsonParser.parseString(JsonReport.render(report, " ")).getAsJsonObject();
  }

  private static void assertContains(JsonElement actual, JsonElement released, String path) {
    assertThat(actual).as(path).isNotNull().hasSameClassAs(released);
    if (released instanceof JsonObject object) {
      for (String key : object.keySet()) {
        assertContains(actual.getAsJsonObject().get(key), object.get(key), path + "." + key);
      }
    } else if (released.isJsonArray()) {
      assertThat(actual.getAsJsonArray()).as(path).hasSameSizeAs(released.getAsJsonArray());
      for (int i = 0; i < released.getAsJsonArray().size(); i++) {
        assertContains(
            actual.getAsJsonArray().get(i), released.getAsJsonArray().get(i), path + "[]");
      }
    } else if (!PROSE.contains(path)) {
      assertThat(actual).as(path).isEqualTo(released);
    }
  }
}
