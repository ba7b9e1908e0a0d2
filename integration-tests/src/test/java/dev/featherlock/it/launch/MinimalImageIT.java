package dev.featherlock.it.launch;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.Outcome;
import dev.featherlock.it.harness.RunningJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;

/** Runs on a jlink image that has only java.base and java.instrument. */
class MinimalImageIT {
  private static final String AGENT = Jvm.AGENT.toString();

  @TempDir static Path folder;

  /** Holds a hot lock and a cold plain object until its input ends. */
  static final class Program {
    static final class Hot {}

    public static void main(String[] args) throws IOException {
      Hot hot = new Hot();
      for (int i = 5_000; i >= 0; i--) {
        synchronized (hot) {
          if (i == 0) {
            synchronized (new Object()) {
              System.out.println("holding");
              System.in.readAllBytes();
            }
          }
        }
      }
    }
  }

  /** A thread dump lists only the monitors that the JVM has. */
  @OnEveryJdk
  void takesOverHotLocks(Jdk jdk) throws Exception {
    try (RunningJvm jvm = Jvm.on(imageOf(jdk)).withAgent().start(Program.class)) {
      jvm.awaitOutput("^holding");
      Outcome dump = Jvm.on(jdk).run("-m", "jdk.jcmd/sun.tools.jstack.JStack", "" + jvm.pid());

      assertThat(dump.succeeded().out())
          .containsPattern("Program.main.*\\s+- locked .*java.lang.Object\\)")
          .doesNotContain("Program$Hot)");
      assertThat(jvm.awaitExit().succeeded().warnings()).isEmpty();
    }
  }

  @OnEveryJdk
  void writesAReport(Jdk jdk) throws Exception {
    Path report = folder.resolve(jdk.feature() + ".html");
    Outcome outcome = Jvm.on(imageOf(jdk)).withAgent("report=" + report).run(Program.class);

    assertThat(outcome.succeeded().warnings()).isEmpty();
    assertThat(Files.readString(report)).contains("Program$Hot");
  }

  @OnEveryJdk
  void attachSaysWhatEachSideNeeds(Jdk jdk) throws Exception {
    try (RunningJvm jvm = Jvm.on(imageOf(jdk)).start(Program.class)) {
      jvm.awaitOutput("^holding");
      Outcome fromImage = Jvm.on(imageOf(jdk)).run("-jar", AGENT, "attach", "" + jvm.pid());
      Outcome fromJdk = Jvm.on(jdk).run("-jar", AGENT, "attach", "" + jvm.pid());

      assertThat(fromImage.err()).contains("lacks the module jdk.attach");
      assertThat(fromJdk.succeeded().out()).contains("lacks the module jdk.jfr");
      jvm.awaitExit().succeeded();
    }
  }

  private static Jdk imageOf(Jdk jdk) throws IOException, InterruptedException {
    Path home = folder.resolve("image-" + jdk.feature());
    if (!Files.exists(home)) {
      Jvm.on(jdk)
          .flags("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "--add-modules=ALL-DEFAULT")
          .run(
              "-m",
              "jdk.jlink/jdk.tools.jlink.internal.Main",
              "--add-modules",
              "java.base,java.instrument",
              "--output",
              home.toString())
          .succeeded();
    }
    return new Jdk(home, jdk.feature());
  }
}
