package dev.featherlock.it.profile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.ForeignAgents;
import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.Outcome;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.io.TempDir;

/**
 * A scrape starts the sampling thread if the agent has not seen the application's threads start.
 */
class SamplingStartIT {
  private static final String LATE = "started before the agent";

  @TempDir private Path folder;

  @OnEveryJdk
  void aThreadThatIsOlderThanTheAgentStartsSamplingWithOneWarning(Jdk jdk) throws Exception {
    Path jar = ForeignAgents.writeJar(folder.resolve("earlier.jar"), EarlierAgent.class);
    Jvm command = Jvm.on(jdk).flags("-javaagent:" + jar).withAgent("metrics.port=0");
    try (Patient patient = Patient.start(command, Program.class)) {
      patient.scrape();
      assertThat(patient.report("").get("notes").toString()).contains(LATE);
      Outcome outcome = patient.jvm().awaitExit().succeeded();

      assertThat(outcome.lines()).endsWith("sampling");
      assertThat(outcome.warnings()).singleElement().asString().contains(LATE);
    }
  }

  /** The recording adds the flight recorder's threads, which are not the application's. */
  @OnEveryJdk
  void aSingleThreadedProgramGetsNoSamplingThreadAndNoWarning(Jdk jdk) throws Exception {
    Jvm command =
        Jvm.on(jdk)
            .flags("-XX:StartFlightRecording=filename=" + folder.resolve("run.jfr"))
            .withAgent("metrics.port=0");
    try (Patient patient = Patient.start(command, Program.class)) {
      patient.scrape();
      Outcome outcome = patient.jvm().awaitExit().succeeded();

      assertThat(outcome.lines()).endsWith("not sampling");
      assertThat(outcome.warnings()).isEmpty();
    }
  }

  /** Starts a thread before Featherlock's agent has started. */
  public static final class EarlierAgent {
    public static void premain(String arguments) {
      Thread thread = new Thread(EarlierAgent::parkForEver);
      thread.setDaemon(true);
      thread.start();
    }

    private static void parkForEver() {
      while (true) {
        LockSupport.park();
      }
    }
  }

  /** Starts no thread. When its input ends, it prints whether the sampling thread is running. */
  static final class Program {
    public static void main(String[] args) throws IOException {
      System.out.println("ready");
      System.in.readAllBytes();
      boolean sampling =
          Thread.getAllStackTraces().keySet().stream()
              .anyMatch(thread -> thread.getName().equals("featherlock-watcher"));
      System.out.println(sampling ? "sampling" : "not sampling");
    }
  }
}
