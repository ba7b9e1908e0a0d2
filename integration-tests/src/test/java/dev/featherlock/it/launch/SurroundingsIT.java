package dev.featherlock.it.launch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.Outcome;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;

/** The jar works wherever it is put, and however the flag reaches the JVM. */
class SurroundingsIT {
  @TempDir Path folder;

  @OnEveryJdk
  void worksRenamedOnAnAwkwardPath(Jdk jdk) throws Exception {
    assumeTrue("UTF-8".equals(System.getProperty("sun.jnu.encoding")), "needs a UTF-8 locale");
    Path home = Files.createDirectory(folder.resolve("Büro 锁 50%20 a+b #1!"));
    Path jar = Files.copy(Jvm.AGENT, home.resolve("mön agent.jar"));
    Path report = home.resolve("löcks.html");

    Outcome outcome =
        Jvm.on(jdk).flags("-javaagent:" + jar + "=report=" + report).run(HotLock.class);

    assertThat(outcome.succeeded().lines()).containsExactly("agent");
    assertThat(outcome.warnings()).isEmpty();
    assertThat(Files.readString(report)).contains(HotLock.class.getName());
    assertThat(Jvm.on(jdk).run("-jar", jar.toString(), "--version").succeeded().lines())
        .containsExactly("Featherlock " + System.getProperty("project.version"));
  }

  /** The superuser can write anyway, so the test also looks for what was written. */
  @OnEveryJdk
  void needsNowhereToWrite(Jdk jdk) throws Exception {
    Path jar = Files.copy(Jvm.AGENT, folder.resolve("a.jar"));
    folder.toFile().setReadOnly();
    try {
      Outcome outcome =
          Jvm.on(jdk)
              .directory(folder)
              .flags(
                  "-javaagent:a.jar=metrics.port=0", "-Djava.io.tmpdir=missing", "-XX:-UsePerfData")
              .run(HotLock.class);

      assertThat(outcome.succeeded().lines()).containsExactly("agent");
      assertThat(outcome.warnings()).isEmpty();
      assertThat(folder.toFile().listFiles()).containsExactly(jar.toFile());
    } finally {
      folder.toFile().setWritable(true);
    }
  }

  @OnEveryJdk
  void startsFromTheEnvironmentAlone(Jdk jdk) throws Exception {
    Outcome outcome =
        Jvm.on(jdk)
            .environment(
                "JAVA_TOOL_OPTIONS", "\"-javaagent:" + Jvm.AGENT + "\" -Dfeatherlock.storage=table")
            .environment("FEATHERLOCK_ALGORITHM", "TO_LOCK")
            .environment("FEATHERLOCK_STORAGE", "fields")
            .run(HotLock.class);

    assertThat(outcome.succeeded().lines()).containsExactly("agent");
    assertThat(outcome.err()).contains("algorithm=to-lock, storage=table");
  }
}
