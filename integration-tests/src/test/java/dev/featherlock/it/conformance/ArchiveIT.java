package dev.featherlock.it.conformance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Classes that come from a CDS archive or an AOT cache, which was made without the agent. */
class ArchiveIT {
  private static final Class<?>[] GROUPS = {
    IndirectCallCases.class, SharedWithJdkCases.class, CopyCases.class
  };

  @TempDir Path folder;

  @OnEveryJdk
  void dynamicArchive(Jdk jdk) throws Exception {
    Path archive = folder.resolve("cases.jsa");
    trainAndRun(jdk, "-XX:ArchiveClassesAtExit=" + archive, "-XX:SharedArchiveFile=" + archive);
    assertThat(archive).exists();
  }

  @Test
  void aotCache() throws Exception {
    assumeTrue(Jdk.newest().feature() >= 25, "needs a JDK that writes an AOT cache in one step");
    Path cache = folder.resolve("cases.aot");
    trainAndRun(
        Jdk.newest(),
        "--add-modules=java.instrument\n-XX:-AOTClassLinking\n-XX:AOTCacheOutput=" + cache,
        "--add-modules=java.instrument\n-XX:AOTMode=on\n-XX:AOTCache=" + cache);
    assertThat(cache).exists();
  }

  private void trainAndRun(Jdk jdk, String toWrite, String toRead) throws Exception {
    Path jar = casesAsJar();
    Suite.assertConforms(jdk, Jvm.on(jdk).classPath(jar).flags(toWrite.split("\n")), GROUPS);
    Suite.assertConforms(
        jdk, Jvm.on(jdk).classPath(jar).flags(toRead.split("\n")).withAgent(), GROUPS);
    Jvm again = Jvm.on(jdk).classPath(jar).flags(toRead.split("\n")).withAgent();
    assertThat(Suite.answersOf(again, List.of(TakeOverCases.class)).values()).containsOnly("agent");
  }

  /** The JVM archives no class from a folder. */
  private Path casesAsJar() throws IOException {
    Path jar = folder.resolve("cases.jar");
    String directory = CaseRunner.class.getPackageName().replace('.', '/');
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar));
        Stream<Path> files = Files.list(Jvm.locationOf(CaseRunner.class).resolve(directory))) {
      for (Path file : files.toList()) {
        out.putNextEntry(new JarEntry(directory + "/" + file.getFileName()));
        Files.copy(file, out);
      }
    }
    return jar;
  }
}
