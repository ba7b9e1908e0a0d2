package dev.featherlock.it.guest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.Outcome;
import dev.featherlock.it.harness.RunningJvm;
import dev.featherlock.it.metrics.Http;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Several JVMs have one set of options, or the jar changes under them, and no report is lost. */
class SharedReportIT {
  @TempDir Path folder;

  static final class Worker {
    public static synchronized void main(String[] args) throws IOException {
      System.out.println("working");
      System.in.readAllBytes();
    }
  }

  @Test
  void aLaterJvmWritesBesideTheFirstWhicheverEndsFirst() throws Exception {
    try (RunningJvm first = working();
        RunningJvm quick = working();
        RunningJvm lasting = working()) {
      quick.awaitExit().succeeded();
      first.awaitExit().succeeded();
      assertThat(lasting.awaitExit().succeeded().err()).contains("another JVM has the report");

      assertReportOf(first, "locks.json");
      assertReportOf(quick, "locks-" + quick.pid() + ".json");
      assertReportOf(lasting, "locks-" + lasting.pid() + ".json");
      assertThat(folder.toFile().list()).hasSize(3);
    }
  }

  @Test
  void theNameIsFreeOnceItsJvmHasBeenKilled() throws Exception {
    working().close();
    try (RunningJvm next = working()) {
      next.awaitExit().succeeded();

      assertReportOf(next, "locks.json");
      assertThat(folder.toFile().list()).hasSize(1);
    }
  }

  @Test
  void aToolReplacesNoReport() throws Exception {
    try (RunningJvm application = working()) {
      application.awaitExit().succeeded();
      sharing().run("-version").succeeded();
      sharing().run("-m", "jdk.jcmd/sun.tools.jps.Jps").succeeded();

      assertReportOf(application, "locks.json");
    }
  }

  @Test
  void placeholdersGiveEachJvmItsOwnName() throws Exception {
    Jvm command =
        Jvm.on(Jdk.oldest()).flags("-Duser.home=" + folder).withAgent("report=~/%p-%t-%%.txt");
    try (RunningJvm jvm = command.start(Worker.class)) {
      jvm.awaitExit().succeeded();

      assertThat(folder.toFile().list())
          .singleElement()
          .asString()
          .matches(jvm.pid() + "-\\d{4}-\\d\\d-\\d\\d_\\d\\d-\\d\\d-\\d\\d-%\\.txt");
    }
  }

  @OnEveryJdk
  void theJarMayBeOverwrittenInPlace(Jdk jdk) throws Exception {
    Path jar = Files.copy(Jvm.AGENT, folder.resolve("agent.jar"));
    Path report = folder.resolve("locks.html");
    Jvm command = Jvm.on(jdk).flags("-javaagent:" + jar + "=metrics.port=0,report=" + report);
    try (RunningJvm jvm = command.start(Worker.class)) {
      jvm.awaitOutput("^working");
      Files.write(jar, new byte[(int) Files.size(jar) / 2]);

      assertThat(Http.send("GET", Http.portOf(jvm), "/metrics").body()).contains("Worker");
      Outcome outcome = jvm.awaitExit().succeeded();
      assertThat(outcome.warnings()).isEmpty();
      assertThat(report).content().contains("Worker");
    }
  }

  private Jvm sharing() {
    String flag = "-javaagent:" + Jvm.AGENT + "=report=" + folder.resolve("locks.json");
    return Jvm.on(Jdk.oldest())
        .environment("JAVA_TOOL_OPTIONS", flag + " -Djava.io.tmpdir=" + folder);
  }

  private RunningJvm working() throws Exception {
    RunningJvm jvm = sharing().start(Worker.class);
    jvm.awaitOutput("^working");
    return jvm;
  }

  private void assertReportOf(RunningJvm jvm, String name) {
    assertThat(folder.resolve(name)).content().containsPattern("\"pid\": " + jvm.pid() + "\\b");
  }
}
