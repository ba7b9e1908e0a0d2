package dev.featherlock.it.profile;

import static dev.featherlock.it.profile.MonitorWaitsIT.TABLE;
import static dev.featherlock.it.profile.MonitorWaitsIT.assertWaits;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.Outcome;
import dev.featherlock.it.harness.RunningJvm;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import jdk.jfr.Event;
import jdk.jfr.FlightRecorder;
import jdk.jfr.Name;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Measuring leaves the flight recorder to the application, unless it is given {@code jfr=on}. */
class RecorderIT {
  @TempDir Path folder;

  @OnEveryJdk
  void measuringNeitherLoadsTheRecorderNorLeavesFilesAfterAKill(Jdk jdk) throws Exception {
    Path temporary = Files.createDirectory(folder.resolve("tmp"));
    Path log = folder.resolve("classes.log");
    Jvm command =
        Jvm.on(jdk)
            .flags("-Djava.io.tmpdir=" + temporary, "-Xlog:class+load:file=" + log)
            .withAgent("metrics.port=0");
    try (Patient patient = Patient.start(command, Scenes.class)) {
      patient.contend("method");
      assertWaits(patient.report(""), TABLE, true);
    }
    assertThat(temporary).isEmptyDirectory();
    assertThat(Files.readAllLines(log)).noneMatch(line -> line.contains(" jdk.jfr.internal.Platf"));
  }

  @Test
  void theAdviceIsInPlaceBeforeMainAndComesFromTheCache() throws Exception {
    List<String> outputs = new ArrayList<>();
    for (int launch = 0; launch < 2; launch++) {
      Jvm command =
          Jvm.on(Jdk.newest())
              .flags("-Xlog:class+load")
              .withAgent("metrics.port=0", "cache=" + folder.resolve("cache"));
      try (Patient patient = Patient.start(command, Scenes.class)) {
        patient.contend("explicit");
        assertWaits(patient.report(""), "java.util.concurrent.locks.ReentrantLock", false);
        outputs.add(patient.jvm().awaitExit().succeeded().out());
      }
    }
    String cold = outputs.get(0);
    assertThat(cold.lastIndexOf("net.bytebuddy")).isBetween(0, cold.indexOf("\nready"));
    assertThat(outputs.get(1).indexOf("net.bytebuddy")).isNegative();
  }

  /** Counts what a recording in memory has kept of its events, across a start of another. */
  static final class InMemory {
    static final int EVENTS = 20;

    @Name("test.Sale")
    static final class Sale extends Event {}

    public static void main(String[] args) throws Exception {
      new Thread().start();
      Path file = Path.of(args[0]);
      try (Recording recording = startInMemory()) {
        for (int i = 0; i < EVENTS; i++) {
          new Sale().commit();
        }
        System.out.println(
            "others " + (FlightRecorder.getFlightRecorder().getRecordings().size() - 1));
        recording.dump(file);
      }
      System.out.println(
          "kept "
              + RecordingFile.readAllEvents(file).stream()
                  .filter(event -> event.getEventType().getName().equals("test.Sale"))
                  .count());
    }

    static Recording startInMemory() {
      Recording recording = new Recording();
      recording.setToDisk(false);
      recording.start();
      return recording;
    }
  }

  @OnEveryJdk
  void aRecordingInMemoryKeepsItsEvents(Jdk jdk) throws Exception {
    Outcome outcome =
        Jvm.on(jdk).withAgent("metrics=on").run(InMemory.class, "" + folder.resolve("own.jfr"));
    assertThat(outcome.succeeded().lines()).containsExactly("others 0", "kept " + InMemory.EVENTS);
  }

  /**
   * Starts a recording in memory while no file can be opened. With a recording on disk beside it,
   * the recorder would need a new file then, and would end the JVM.
   */
  static final class AtTheFileLimit {
    public static void main(String[] args) throws Exception {
      new Thread().start();
      InMemory.startInMemory().close();
      System.out.println("ready");
      int unused = System.in.read();
      List<InputStream> files = new ArrayList<>();
      try {
        while (true) {
          files.add(new FileInputStream("/dev/null"));
        }
      } catch (IOException atTheLimit) {
        InMemory.startInMemory().close();
      }
      for (InputStream file : files) {
        file.close();
      }
      System.out.println("survived");
    }
  }

  @OnEveryJdk
  @EnabledOnOs(OS.LINUX)
  void theLimitOfOpenFilesDoesNotEndTheJvm(Jdk jdk) throws Exception {
    Jvm command =
        Jvm.on(jdk)
            .directory(folder)
            .flags("-XX:+SuppressFatalErrorMessage", "-XX:-CreateCoredumpOnCrash")
            .flags("-Djava.io.tmpdir=" + folder)
            .withAgent("metrics=on");
    try (RunningJvm jvm = command.start(AtTheFileLimit.class)) {
      jvm.awaitOutput("^ready");
      GapsIT.limitFiles(jvm);
      assertThat(jvm.awaitExit().succeeded().lines()).contains("survived");
    }
  }

  @OnEveryJdk
  void aStreamThatIsStoppedIsReportedAndStartedAgain(Jdk jdk) throws Exception {
    try (Patient patient = Patient.start(jdk, Scenes.class, "adaptive", true)) {
      patient.plant("thread");
      String first = awaitRecording(jdk, patient);
      jcmd(jdk, patient, "JFR.stop", "name=" + first);
      patient.jvm().awaitOutput("warning: the flight recorder .*its recording was stopped");
      assertThat(awaitRecording(jdk, patient)).isNotEqualTo(first);
      patient.contend("method");
      JsonNode report = patient.report("");

      assertWaits(report, TABLE, false);
      assertThat(report.get("notes").toString()).contains("its recording was stopped");
      assertThat(patient.jvm().awaitExit().succeeded().warnings()).hasSize(1);
    }
  }

  /** Parks with a permit that it was given before it started its first thread. */
  static final class WithAPermit {
    public static void main(String[] args) {
      LockSupport.unpark(Thread.currentThread());
      new Thread().start();
      LockSupport.park();
    }
  }

  @Test
  void theWaitForTheRecorderLeavesThePermit() throws Exception {
    Jvm.on(Jdk.newest()).withAgent("metrics=on", "jfr=on").run(WithAPermit.class).succeeded();
  }

  /** Returns the id of the recording that is running. */
  private static String awaitRecording(Jdk jdk, Patient patient) throws Exception {
    for (int tries = 0; tries < 100; tries++) {
      for (String line : jcmd(jdk, patient, "JFR.check").lines().toList()) {
        if (line.contains("(running)")) {
          return line.replaceAll("Recording (\\d+):.*", "$1");
        }
      }
    }
    throw new AssertionError("No recording was started");
  }

  private static String jcmd(Jdk jdk, Patient patient, String... words) throws Exception {
    List<String> line =
        new ArrayList<>(List.of("-m", "jdk.jcmd/sun.tools.jcmd.JCmd", "" + patient.jvm().pid()));
    line.addAll(List.of(words));
    return Jvm.on(jdk).run(line.toArray(String[]::new)).succeeded().out();
  }
}
