package dev.featherlock.it.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.Outcome;
import dev.featherlock.it.harness.RunningJvm;
import dev.featherlock.it.metrics.Http;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.ClassWriter;

class ReportIT {
  private static final String HERE = Shop.class.getName() + "$";

  @TempDir Path folder;
  private JsonNode report;

  static Jvm shop(Jdk jdk, String... options) {
    return Jvm.on(jdk).withAgent(options).librariesOf(ClassWriter.class);
  }

  @OnEveryJdk
  void theFileTellsWhoServedEachLockAndWhy(Jdk jdk) throws Exception {
    Path file = folder.resolve("locks.json");
    assertThat(shop(jdk, "report=" + file).run(Shop.class).succeeded().warnings()).isEmpty();
    report = new ObjectMapper().readTree(file.toFile());

    assertThat(folder.toFile().list()).containsExactly("locks.json");
    assertThat(report.get("formatVersion").intValue()).isOne();
    assertThat(file).content().doesNotContain("secret");
    assertLock(HERE + "Basket", Shop.SALES, "featherlock", "injected fields");
    assertLock(HERE + "Scanner", Shop.SCANS, "jvm", "native code");
    assertLock(HERE + "Receipt", 20, "mixed", "handed back");
    assertLock(HERE + "Closing.class", 1, "featherlock", "side table");
    assertLock(Shop.HOSTILE_CLASS + ".class", 1, "featherlock", "side table");
    assertThat(lock(HERE + "Basket").at("/sites/0/method").asText()).isEqualTo("add");
    assertThat(lock(HERE + "Basket").at("/sites/0/line").intValue()).isPositive();
    assertThat(lock(HERE + "Till").at("/blocked/maxNanos").longValue()).isGreaterThan(200_000_000);
    assertThat(report.at("/saving/nanos").longValue())
        .isLessThan(report.at("/saving/gainedNanos").longValue());
  }

  @Test
  void anObserverServesItLiveAndWritesItWhenTerminated() throws Exception {
    Path file = folder.resolve("locks.TXT");
    Jvm command = shop(Jdk.newest(), "algorithm=observe", "metrics.port=0", "report=" + file);
    try (RunningJvm jvm = command.start(Shop.class)) {
      jvm.awaitOutput("^ready");
      int port = Http.portOf(jvm);
      assertThat(Http.send("GET", port, "/").headers().firstValue("Content-Type"))
          .contains("text/html; charset=utf-8");
      report = new ObjectMapper().readTree(Http.send("GET", port, "/report.json").body());
      ProcessHandle process = ProcessHandle.of(jvm.pid()).orElseThrow();
      process.destroy();
      process.onExit().join();
    }
    assertLock(HERE + "Basket", Shop.SALES, "eligible", "only observes");
    assertLock(HERE + "Scanner", Shop.SCANS, "jvm", "native code");
    JsonNode costs = report.at("/saving/costNanos");
    double each = costs.get("jvm").asDouble() - costs.get("reserved").asDouble();
    assertThat(lock(HERE + "Basket").get("savedNanos").longValue())
        .isEqualTo(Math.round(Shop.SALES * each));
    assertThat(lock(HERE + "Basket").get("revocations").isNull()).isTrue();
    assertThat(file).content().contains("Could be saved", "Closing.class");
  }

  @Test
  void anUnwritableReportIsAWarning() throws Exception {
    Path file = folder.resolve("missing/locks.html");
    Outcome outcome = shop(Jdk.oldest(), "report=" + file).run(Shop.class).succeeded();
    assertThat(outcome.lines()).containsExactly("ready");
    assertThat(outcome.warnings()).isNotEmpty().allMatch(line -> line.contains("no folder"));
    assertThat(outcome.err()).doesNotContain("\tat ");
  }

  @Test
  void nothingOfTheReportOrTheCommandsLoadsUnasked() throws Exception {
    String loaded = shop(Jdk.oldest()).flags("-Xlog:class+load").run(Shop.class).succeeded().out();
    assertThat(loaded)
        .contains("agent.internal.startup")
        .doesNotContainPattern(
            "agent\\.internal\\.(report|profile|cli|explain|attach)|bytebuddy|gson|DryRun");
  }

  @Test
  void theLibrariesAreNotReadUnlessMeasuring() throws Exception {
    Path jar = Files.copy(Jvm.AGENT, folder.resolve("agent.jar"));
    try (FileSystem contents = FileSystems.newFileSystem(jar)) {
      Files.delete(contents.getPath("META-INF/featherlock/libraries.jar"));
    }
    Jvm command = Jvm.on(Jdk.oldest()).flags("-javaagent:" + jar + "=log=debug");
    Outcome outcome = command.librariesOf(ClassWriter.class).run(Shop.class).succeeded();
    assertThat(outcome.err()).contains("algorithm=adaptive").doesNotContain("libraries.jar");
  }

  private void assertLock(String name, long acquisitions, String custody, String reason) {
    assertThat(lock(name).get("acquisitions").longValue()).as(name).isEqualTo(acquisitions);
    assertThat(lock(name).get("custody").asText()).as(name).isEqualTo(custody);
    assertThat(lock(name).get("reason").asText()).as(name).contains(reason);
  }

  private JsonNode lock(String name) {
    for (JsonNode lock : report.get("locks")) {
      if (lock.get("class").asText().equals(name)) {
        return lock;
      }
    }
    throw new AssertionError("No " + name + " in " + report);
  }
}
