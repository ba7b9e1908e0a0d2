package dev.featherlock.it.cli;

import static dev.featherlock.it.cli.Commands.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.Outcome;
import dev.featherlock.it.harness.RunningJvm;
import dev.featherlock.it.metrics.Http;
import dev.featherlock.it.metrics.Scrape;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class AttachIT {
  private static final String HERE = Workshop.class.getName() + "$";

  @TempDir Path folder;
  private Scrape scrape;

  @OnEveryJdk
  void countsExactlyBetweenEachAttachAndDetach(Jdk jdk) throws Exception {
    try (RunningJvm jvm = workshop(Jvm.on(jdk))) {
      int port = portIn(run(jdk, "attach", jvm.pid(), "report=first.txt", "jfr=on"));
      work(jvm, "one");
      assertRounds(port, 1);

      assertThat(run(jdk, "detach", jvm.pid()).succeeded().out()).doesNotContain("refused");
      assertThat(folder.resolve("first.txt")).content().contains("200,000", "Could be saved");
      assertThatIOException().isThrownBy(() -> Http.send("GET", port, "/metrics"));
      work(jvm, "an uncounted one");

      int second = portIn(run(jdk, "attach", jvm.pid(), "--report=second.json", "--jfr=on"));
      work(jvm, "two");
      assertRounds(second, 2);
      assertThat(jvm.awaitExit().succeeded().warnings()).isEmpty();
      assertThat(folder.resolve("second.json")).content().contains("\"custody\": \"eligible\"");
    }
  }

  @OnEveryJdk
  void withoutTheRecorderEachEntryStillCountsOnce(Jdk jdk) throws Exception {
    try (RunningJvm jvm = workshop(Jvm.on(jdk))) {
      Outcome attached = run(jdk, "attach", jvm.pid());
      work(jvm, "one");
      scrape = new Scrape(Http.send("GET", portIn(attached), "/metrics").body());

      assertThat(attached.out()).contains("are sampled");
      assertThat(paths("Bench")).containsExactly((double) Workshop.PLAIN, 0.0, 0.0);
      for (String blocked : List.of("Blocked", "Static.class", "Inner")) {
        double seen = sum("blocked_seconds_count", blocked);
        assertThat(seen).as(blocked).isLessThanOrEqualTo(1);
        assertThat(paths(blocked)).as(blocked).containsExactly(2 - seen, 0.0, seen);
      }
      assertThat(sum("blocked_seconds_count", "Doorway")).isZero();
      assertThat(run(jdk, "detach", jvm.pid()).succeeded().out()).doesNotContain("refused");
      assertThat(jvm.awaitExit().succeeded().warnings()).isEmpty();
    }
  }

  @Test
  void withoutTheFlightRecorderItCountsAndSaysWhatIsMissing() throws Exception {
    Jdk jdk = Jdk.newest();
    Jvm lean = Jvm.on(jdk).flags("--limit-modules=java.instrument");
    try (RunningJvm jvm = workshop(lean);
        ServerSocket busy = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      assertThat(run(jdk, "attach").succeeded().out())
          .contains(jvm.pid() + "  " + Workshop.class.getName());
      assertRefused(run(jdk, "detach", jvm.pid()), "is not attached");
      assertRefused(
          run(jdk, "attach", jvm.pid(), "metrics.port=" + busy.getLocalPort()), "can't listen on");

      Outcome attached = run(jdk, "attach", jvm.pid());
      assertThat(attached.out()).contains("lacks the module jdk.jfr");
      assertRefused(run(jdk, "attach", jvm.pid()), "attached already");
      work(jvm, "one");
      scrape = new Scrape(Http.send("GET", portIn(attached), "/metrics").body());
      assertThat(paths("Blocked")).containsExactly(2.0, 0.0, 0.0);
      assertThat(paths("Inner")).containsExactly(1.0, 0.0, 1.0);
    }
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aJvmThatTheSignalWouldEndIsNotSentIt() throws Exception {
    Jdk jdk = Jdk.oldest();
    try (RunningJvm deaf = workshop(Jvm.on(jdk).flags("-Xrs"));
        RunningJvm listening = workshop(Jvm.on(jdk).flags("-Xrs"))) {
      Files.delete(Path.of("/tmp/.java_pid" + deaf.pid()));

      assertRefused(run(jdk, "attach", deaf.pid()), "-Xrs");
      deaf.awaitExit().succeeded();
      assertThat(run(jdk, "attach", listening.pid()).out()).contains("Attached");
      listening.awaitExit().succeeded();
    }
  }

  @Test
  void aJvmThatHasTheAgentIsLeftAsItIs() throws Exception {
    try (RunningJvm jvm = workshop(Jvm.on(Jdk.oldest()).withAgent())) {
      assertRefused(run(Jdk.oldest(), "attach", jvm.pid()), "started with the agent");
      assertThat(jvm.awaitExit().succeeded().err()).hasLineCount(1);
    }
  }

  @Test
  void aProcessThatIsNoJvmSurvives() throws Exception {
    Process other = new ProcessBuilder("sleep", "120").start();
    try {
      assertRefused(run(Jdk.oldest(), "attach", other.pid()), "is not a JVM");
      assertThat(other.isAlive()).isTrue();
    } finally {
      other.destroyForcibly();
    }
  }

  private void assertRounds(int port, int rounds) throws Exception {
    scrape = new Scrape(Http.send("GET", port, "/metrics").body());
    double once = rounds;
    assertThat(scrape.sum("info", "algorithm", "observe")).isOne();
    assertThat(scrape.sum("classes_total", "outcome", "failed")).isZero();
    assertThat(paths("Bench")).containsExactly(once * Workshop.PLAIN, 0.0, 0.0);
    assertThat(paths("Nested"))
        .containsExactly(once * Workshop.NESTS, 3 * once * Workshop.NESTS, 0.0);
    assertThat(paths("Late")).containsExactly(once, 0.0, 0.0);
    assertThat(paths("Alternating")).containsExactly(once * Workshop.TURNS, 0.0, 0.0);
    assertThat(sum("handovers_total", "Alternating")).isEqualTo(once * (Workshop.TURNS / 2.0 - 1));
    double pauses = once * Workshop.PAUSE_MILLIS / 1e3;
    for (String blocked : List.of("Blocked", "Static.class", "Inner")) {
      assertThat(paths(blocked)).as(blocked).containsExactly(once, 0.0, once);
      assertThat(sum("blocked_seconds_count", blocked)).as(blocked).isEqualTo(once);
      assertThat(sum("blocked_seconds_sum", blocked)).as(blocked).isGreaterThan(0.95 * pauses);
    }
    assertThat(sum("blocked_seconds_count", "Doorway")).isZero();
    assertThat(sum("waited_seconds_count", "Waited")).isEqualTo(once);
    assertThat(sum("waited_seconds_sum", "Waited")).isGreaterThan(0.95 * pauses);
  }

  /** The acquisitions that were plain, nested and contended. */
  private List<Double> paths(String type) {
    return List.of("jvm", "nested", "contended").stream()
        .map(path -> scrape.sum("acquisitions_total", "class", HERE + type, "path", path))
        .toList();
  }

  private double sum(String metric, String type) {
    return scrape.sum(metric, "class", HERE + type);
  }

  private static RunningJvm workshop(Jvm command) throws Exception {
    RunningJvm jvm = command.start(Workshop.class);
    jvm.awaitOutput("^ready");
    return jvm;
  }

  private static void work(RunningJvm jvm, String name) throws Exception {
    jvm.send(name);
    assertThat(jvm.awaitOutput("^did " + name + "(.*)\\R").group(1)).isEmpty();
  }

  private static int portIn(Outcome attached) {
    String out = attached.succeeded().out();
    return Integer.parseInt(out.replaceAll("(?s).*http://127.0.0.1:(\\d+)/metrics.*", "$1"));
  }

  private Outcome run(Jdk jdk, Object... words) throws Exception {
    return Commands.run(Jvm.on(jdk).directory(folder), words);
  }
}
