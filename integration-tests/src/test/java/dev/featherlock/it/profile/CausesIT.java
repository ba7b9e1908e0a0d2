package dev.featherlock.it.profile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.RunningJvm;
import dev.featherlock.it.metrics.Http;
import dev.featherlock.it.metrics.Scrape;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestInstance.Lifecycle;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Each planted problem is found, with its cause. The planted times are lower bounds. */
class CausesIT {
  private static final String HERE = Planted.class.getName() + "$";
  private static final String LOCKS = "java.util.concurrent.locks.";
  private static final String TABLE = "java.util.Hashtable";
  private static final List<String> LABELS =
      List.of(
          HERE + "Till",
          "java.lang.Object",
          LOCKS + "ReentrantLock",
          LOCKS + "ReentrantReadWriteLock",
          LOCKS + "StampedLock",
          TABLE);
  private static final long PLANTED_NANOS = Planted.WAITERS * Planted.HOLD_MILLIS * 1_000_000L;

  @TempDir Path folder;

  static Stream<Arguments> modes() {
    return Stream.of(
        arguments(Jdk.oldest(), "adaptive", false),
        arguments(Jdk.newest(), "adaptive", true),
        arguments(Jdk.newest(), "observe", false),
        arguments(Jdk.newest(), Patient.ATTACHED, false),
        arguments(Jdk.oldest(), Patient.ATTACHED, true));
  }

  /** One JVM for each mode has all the problems in turn. The tests check what it has published. */
  @Nested
  @ParameterizedClass
  @MethodSource("dev.featherlock.it.profile.CausesIT#modes")
  @TestInstance(Lifecycle.PER_CLASS)
  class InEachMode {
    @Parameter(0)
    Jdk jdk;

    @Parameter(1)
    String mode;

    @Parameter(2)
    boolean jfr;

    private JsonNode whileIdle;
    private Published afterHolds;
    private String holderStacks;
    private String waiterStacks;
    private Published duringStalls;
    private Scrape afterStalls;
    private Scrape duringDeadlock;
    private String deadlockReport;

    private record Published(Scrape scrape, JsonNode report) {}

    @BeforeParameterizedClassInvocation
    void plantEachProblem() throws Exception {
      try (Patient patient = Patient.start(jdk, Planted.class, mode, jfr)) {
        patient.plant("crowd", "idle");
        whileIdle = patient.report("");
        plantLongHolds(patient);
        plantAndReleaseStalls(patient);
        plantDeadlock(patient);
      }
    }

    private void plantLongHolds(Patient patient) throws Exception {
      patient.plant("holds");
      JsonNode report = patient.report("");
      afterHolds = new Published(patient.scrape(), report);
      holderStacks = patient.get("/holders.collapsed");
      waiterStacks = patient.get("/waiters.collapsed");
    }

    private void plantAndReleaseStalls(Patient patient) throws Exception {
      patient.plant("stalls");
      Thread.sleep(Planted.HOLD_MILLIS);
      duringStalls = new Published(patient.scrape(), patient.report(""));
      patient.plant("release");
      Thread.sleep(100);
      afterStalls = patient.scrape();
    }

    private void plantDeadlock(Patient patient) throws Exception {
      patient.plant("deadlock");
      for (int tries = 0; tries < 100 && patient.scrape().sum("deadlocked_threads") < 3; tries++) {
        Thread.sleep(100);
      }
      duringDeadlock = patient.scrape();
      deadlockReport = patient.get("/report.txt");
    }

    @Test
    void anIdlePoolIsNotBlocked() {
      assertThat(whileIdle.at("/total/blocked/totalNanos").asLong())
          .isLessThan(PLANTED_NANOS / Planted.WAITERS);
    }

    @Test
    void everyKindOfLockHasItsBlockedAndItsCausedTime() {
      for (String label : LABELS) {
        boolean sampled =
            label.equals(TABLE) || (mode.equals(Patient.ATTACHED) && label.endsWith("Till"));
        assertCauses(afterHolds.report(), label, sampled, sampled && !jfr);
        assertThat(afterHolds.scrape().sum("caused_seconds_total", "class", label)).isPositive();
      }
    }

    @Test
    void aLockInAnInheritedFieldIsNamedAfterTheDeclaringClass() {
      assertThat(site(afterHolds.report(), "java.lang.Object", "slow").get("lock").asText())
          .isEqualTo(HERE + "Box.guard");
    }

    @Test
    void theFindingsNameTheHoldersAndNotTheWaiters() {
      assertThat(afterHolds.report().get("findings").toString())
          .contains(".slow:")
          .doesNotContain(".quick:");
    }

    @Test
    void theHoldersStacksShowWhatTheyWereDoing() {
      assertThat(holderStacks).containsPattern("Till.slow;.*Planted.dawdle;");
    }

    @Test
    void theWaitersStacksAddUpToTheBlockedTime() {
      assertThat(waiterStacks.lines().mapToLong(CausesIT::countOf).sum())
          .isEqualTo(afterHolds.report().at("/total/blocked/totalNanos").asLong());
    }

    @Test
    void eachStallShowsItsWaitersAndItsHolder() {
      JsonNode stalls = duringStalls.report().get("stalls");
      assertThat(stalls).hasSameSizeAs(LABELS);
      for (JsonNode stall : stalls) {
        String label = stall.get("class").asText();
        assertThat(duringStalls.scrape().sum("blocked_threads", "class", label))
            .isEqualTo(Planted.STALLED);
        assertThat(stall.get("waiters")).hasSize(Planted.STALLED);
        assertThat(stall.get("deadlock").asBoolean()).isFalse();
        if (!label.endsWith("StampedLock")) {
          assertThat(stall.at("/holder/name").asText()).as(label).isEqualTo(Planted.HOSTILE);
          assertThat(stall.at("/holder/stack").toString()).contains("Planted.hang");
        }
      }
    }

    @Test
    void theGaugesRiseDuringAStallAndReturnToZero() {
      assertThat(duringStalls.scrape().sum("blocked_longest_seconds", "class", "java.lang.Object"))
          .isGreaterThanOrEqualTo(Planted.HOLD_MILLIS / 1e3);
      assertThat(afterStalls.sum("blocked_threads")).isZero();
      assertThat(afterStalls.sum("blocked_longest_seconds")).isZero();
    }

    @Test
    void aDeadlockAcrossThreeKindsOfLockIsFound() {
      assertThat(duringDeadlock.sum("deadlocked_threads")).isEqualTo(3);
      assertThat(deadlockReport)
          .contains("Till: deadlock", "ReentrantLock: deadlock", "Hashtable: deadlock");
    }
  }

  private static void assertCauses(
      JsonNode report, String label, boolean sampled, boolean blockedSampled) {
    JsonNode quick = site(report, label, "quick");
    long blocked = quick.at("/blocked/totalNanos").asLong();
    long caused = site(report, label, "slow").get("causedNanos").asLong();
    assertThat(quick.at("/blocked/count").asInt()).as(label).isEqualTo(Planted.WAITERS);
    assertThat(blocked).as(label).isGreaterThanOrEqualTo(blockedSampled ? 1 : PLANTED_NANOS);
    assertThat(quick.get("sampled").asBoolean()).as(label).isEqualTo(blockedSampled);
    assertThat(caused).as(label).isGreaterThanOrEqualTo(sampled ? 1 : PLANTED_NANOS);
    if (!sampled) {
      assertThat(caused + quick.get("causedNanos").asLong()).as(label).isLessThanOrEqualTo(blocked);
    }
  }

  @Test
  void aWindowHasOnlyWhatHappenedInIt() throws Exception {
    try (Patient patient = Patient.start(Jdk.newest(), "adaptive")) {
      patient.plant("holds");
      assertThat(patient.report("?seconds=1").get("locks")).isEmpty();
      FutureTask<JsonNode> window = new FutureTask<>(() -> patient.report("?seconds=3"));
      new Thread(window).start();
      Thread.sleep(1_000);
      patient.plant("till");
      assertThat(window.get().get("locks")).hasSize(1);
      assertCauses(window.get(), HERE + "Till", false, false);
      for (String bad :
          List.of("", "=", "=0", "=-1", "=1.5", "=x", "=301", "=99999999999", "=1&seconds=2")) {
        assertThat(Http.send("GET", patient.port(), "/?seconds" + bad).statusCode())
            .as(bad)
            .isEqualTo(400);
      }
    }
  }

  @OnEveryJdk
  void theReportAtExitHasTheLastWaitsInTheJdk(Jdk jdk) throws Exception {
    assertReportAtExit(jdk, false);
    assertReportAtExit(jdk, true);
  }

  private void assertReportAtExit(Jdk jdk, boolean jfr) throws Exception {
    Path file = folder.resolve("locks.json");
    try (RunningJvm jvm =
        Jvm.on(jdk).withAgent("report=" + file, "jfr=" + jfr).start(Planted.class)) {
      jvm.send("holds");
      assertThat(jvm.awaitExit().succeeded().warnings()).isEmpty();
    }
    JsonNode report = new ObjectMapper().readTree(file.toFile());
    assertCauses(report, TABLE, true, !jfr);
    assertThat(report.at("/saving/nanos").asLong()).as("a run that locks little").isNegative();
    assertThat(report.at("/saving/trusted").asBoolean()).isFalse();
  }

  @OnEveryJdk
  void aRecordingHasTheWaitsForLocksThatAreTakenOver(Jdk jdk) throws Exception {
    Path file = folder.resolve("run.jfr");
    Jvm command = Jvm.on(jdk).withAgent().flags("-XX:StartFlightRecording=filename=" + file);
    try (RunningJvm jvm = command.start(Planted.class)) {
      jvm.send("idle");
      jvm.send("till");
      jvm.awaitExit().succeeded();
    }
    assertThat(RecordingFile.readAllEvents(file))
        .filteredOn(event -> event.getEventType().getName().equals("dev.featherlock.MonitorEnter"))
        .hasSize(Planted.WAITERS)
        .allSatisfy(
            event -> {
              assertThat(event.getClass("monitorClass").getName()).isEqualTo(HERE + "Till");
              assertThat(event.getThread("previousOwner").getJavaName()).isEqualTo("main");
              assertThat(event.getDuration())
                  .isGreaterThan(Duration.ofMillis(Planted.HOLD_MILLIS / 2));
            });
  }

  private static JsonNode site(JsonNode report, String label, String method) {
    return report
        .get("locks")
        .valueStream()
        .filter(lock -> lock.get("class").asText().equals(label))
        .flatMap(lock -> lock.get("sites").valueStream())
        .filter(site -> site.get("method").asText().equals(method))
        .findAny()
        .orElseThrow(
            () ->
                new AssertionError(
                    "No " + method + " under " + label + " in " + report.get("findings")));
  }

  private static long countOf(String collapsed) {
    return Long.parseLong(collapsed.substring(collapsed.lastIndexOf(' ') + 1));
  }
}
