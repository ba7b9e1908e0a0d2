package dev.featherlock.it.profile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import com.fasterxml.jackson.databind.JsonNode;
import dev.featherlock.it.harness.Jdk;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Each wait for a monitor is counted once, by one source, and marked if that was sampling. */
class MonitorWaitsIT {
  static final String LIST = "java.util.Collections$SynchronizedRandomAccessList";
  static final String TABLE = "java.util.Hashtable";

  static Stream<Arguments> modes() {
    return Stream.concat(
        Jdk.all().stream()
            .flatMap(
                jdk ->
                    Stream.of("adaptive", "observe", Patient.ATTACHED)
                        .map(mode -> arguments(jdk, mode, false))),
        Stream.of(
            arguments(Jdk.oldest(), "adaptive", true),
            arguments(Jdk.newest(), Patient.ATTACHED, true)));
  }

  @ParameterizedTest
  @MethodSource("modes")
  void eachWaitHasOneSource(Jdk jdk, String mode, boolean jfr) throws Exception {
    try (Patient patient = Patient.start(jdk, Scenes.class, mode, jfr)) {
      boolean attached = mode.equals(Patient.ATTACHED);
      for (String scene : List.of("block", "plain", "method", "own", "till")) {
        patient.contend(scene);
      }
      JsonNode report = patient.report("");

      assertWaits(report, LIST, attached && !jfr);
      assertWaits(report, "java.io.Writer", attached && !jfr);
      assertWaits(report, TABLE, !jfr);
      assertWaits(report, "java.util.BitSet", false);
      assertWaits(report, Scenes.Till.class.getName(), attached && !jfr);
      assertThat(lock(report, Scenes.Till.class.getName()).at("/paths/contended").asInt())
          .isEqualTo(Scenes.WAITERS);
      assertThat(lock(report, LIST).findValuesAsText("class")).contains(Scenes.class.getName());
      assertThat(lock(report, LIST).findValuesAsText("causedSampled")).contains("true");
      assertThat(patient.scrape().sum("blocked_seconds_count", "class", TABLE))
          .isEqualTo(Scenes.WAITERS);
      assertThat(patient.get("/report.txt").contains(TABLE + " (sampled)")).isEqualTo(!jfr);
      assertThat(patient.jvm().awaitExit().succeeded().warnings()).isEmpty();
    }
  }

  @Test
  void toEnterABlockOfTheJdkAgainIsNoWait() throws Exception {
    try (Patient patient = Patient.start(Jdk.newest(), Scenes.class, "observe", false)) {
      patient.plant("nest");
      assertThat(patient.report("").get("locks").findValuesAsText("class")).doesNotContain(LIST);
    }
  }

  /** Before JDK 24 each waiter would need a carrier of its own. */
  @Test
  void virtualThreadsAreTimedAtTheJdksBlocks() throws Exception {
    assumeTrue(Jdk.newest().feature() >= 24);
    try (Patient patient = Patient.start(Jdk.newest(), Scenes.class, "adaptive", false)) {
      patient.contend("virtual");
      assertThat(patient.report("").at("/total/sampled").asBoolean()).isFalse();
      assertWaits(patient.report(""), LIST, false);
    }
  }

  @Test
  void aHolderThatOverridesGetStackTraceIsNamedButNotCalled() throws Exception {
    try (Patient patient = Patient.start(Jdk.newest(), Scenes.class, "observe", false)) {
      patient.plant("watched");
      assertThat(patient.report("").at("/stalls/0/holder/name").asText()).isEqualTo("watched");
      patient.plant("release");
      assertThat(patient.jvm().awaitExit().succeeded().out()).doesNotContain("asked for");
    }
  }

  static void assertWaits(JsonNode report, String label, boolean sampled) {
    JsonNode lock = lock(report, label);
    assertThat(lock.at("/blocked/count").asInt()).as(label).isEqualTo(Scenes.WAITERS);
    assertThat(lock.get("sampled").asBoolean()).as(label).isEqualTo(sampled);
    assertThat(lock.at("/blocked/totalNanos").asLong())
        .as(label)
        .isGreaterThanOrEqualTo(sampled ? 1 : Scenes.WAITERS * Patient.HOLD.toNanos());
  }

  static JsonNode lock(JsonNode report, String label) {
    return report
        .get("locks")
        .valueStream()
        .filter(lock -> lock.get("class").asText().equals(label))
        .findAny()
        .orElseThrow(() -> new AssertionError("No " + label + " in " + report));
  }
}
