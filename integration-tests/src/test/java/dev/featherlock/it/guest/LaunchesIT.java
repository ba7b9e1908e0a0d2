package dev.featherlock.it.guest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.featherlock.it.harness.ClassFiles;
import dev.featherlock.it.harness.ForeignAgents;
import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.Outcome;
import dev.featherlock.it.launch.HotLock;
import java.lang.instrument.Instrumentation;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Nothing but the user's own mistake stops a JVM. */
class LaunchesIT {
  @TempDir Path folder;

  /** An agent that starts others from loaders of its own. */
  public static final class Starter {
    public static void premain(String jar, Instrumentation jvm) throws Exception {
      new URLClassLoader(new URL[] {Path.of(jar).toUri().toURL()}, null)
          .loadClass("dev.featherlock.agent.internal.launch.Launcher")
          .getMethod("premain", String.class, Instrumentation.class)
          .invoke(null, "", jvm);
    }
  }

  @Test
  void othersVariablesAreNoMistake() throws Exception {
    Outcome outcome =
        Jvm.on(Jdk.oldest())
            .environment("FEATHERLOCK_HOME", "/opt")
            .environment("FEATHERLOCK_PORT", "tcp://192.0.2.1:80")
            .environment("FEATHERLOCK_METRICS_PORT", "tcp://192.0.2.1:9404")
            .environment("FEATHERLOCK_METRICS_PORT_9404_TCP_PORT", "9404")
            .withAgent()
            .run(HotLock.class);

    assertThat(outcome.succeeded().lines()).containsExactly("agent");
    assertThat(outcome.warnings()).singleElement().asString().contains("Kubernetes");
  }

  @Test
  void offStartsWhateverElseIsWrong() throws Exception {
    Outcome outcome =
        Jvm.on(Jdk.oldest())
            .environment("FEATHERLOCK_ALGORITHM", "off")
            .withAgent("storage=?", "nonsense")
            .run(HotLock.class);

    assertThat(outcome.succeeded().lines()).containsExactly("jvm");
  }

  @OnEveryJdk
  void worksFromTheBootClassPath(Jdk jdk) throws Exception {
    Outcome outcome =
        Jvm.on(jdk).flags("-Xbootclasspath/a:" + Jvm.AGENT).withAgent().run(HotLock.class);

    assertThat(outcome.succeeded().lines()).containsExactly("agent");
    assertThat(outcome.warnings()).isEmpty();
  }

  @OnEveryJdk
  void worksWhenAnotherAgentStartsIt(Jdk jdk) throws Exception {
    Outcome outcome = startedByAnother(jdk, true);

    assertThat(outcome.lines()).containsExactly("agent");
    assertThat(outcome.warnings()).isEmpty();
  }

  @Test
  void saysWhatThatAgentLacks() throws Exception {
    Outcome outcome = startedByAnother(Jdk.oldest(), false);

    assertThat(outcome.lines()).containsExactly("jvm");
    assertThat(outcome.warnings()).singleElement().asString().contains("Can-Retransform-Classes");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"-XX:AOTCacheOutput=made", "-XX:AOTMode=record -XX:AOTConfiguration=made"})
  void staysOutOfATrainingRun(String flags) throws Exception {
    assumeTrue(Jdk.newest().feature() >= 25, "needs AOT caches");
    Outcome outcome =
        Jvm.on(Jdk.newest())
            .directory(folder)
            .environment("JAVA_TOOL_OPTIONS", "-javaagent:" + Jvm.AGENT)
            .flags(flags.split(" "))
            .classPath(ClassFiles.writeJar(folder.resolve("app.jar"), HotLock.class))
            .run(HotLock.class.getName());

    assertThat(outcome.succeeded().lines()).contains("jvm");
    assertThat(folder.resolve("made")).isNotEmptyFile();
  }

  private Outcome startedByAnother(Jdk jdk, boolean canRetransform) throws Exception {
    Path starter =
        ForeignAgents.writeJar(
            folder.resolve("starter.jar"),
            Starter.class,
            Map.of("Can-Retransform-Classes", canRetransform));
    return Jvm.on(jdk)
        .flags("-javaagent:" + starter + "=" + Jvm.AGENT)
        .run(HotLock.class)
        .succeeded();
  }
}
