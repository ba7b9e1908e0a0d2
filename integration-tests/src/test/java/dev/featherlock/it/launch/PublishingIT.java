package dev.featherlock.it.launch;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Installs a copy of the project into a scratch repository, and uses what arrives there. */
@Tag("long")
class PublishingIT {
  private static final String VERSION = System.getProperty("project.version");

  @TempDir static Path folder;
  private static Path repository;

  @BeforeAll
  static void installOnce() throws Exception {
    repository = install("first");
  }

  @ParameterizedTest
  @CsvSource({
    "runtime-locks, dev.featherlock.runtime, MultiLevelLock, true",
    "featherlock-micrometer, dev.featherlock.micrometer, FeatherlockMetrics, true",
    "featherlock-instrumentation, dev.featherlock.instrumentation, Weaver, false",
    "featherlock-agent, dev.featherlock.agent, Launcher, false"
  })
  void isReadyToPublish(String artifact, String module, String type, boolean hasApi)
      throws IOException {
    String stem =
        String.join("/", ours(repository).toString(), artifact, VERSION, artifact + "-" + VERSION);

    try (JarFile jar = new JarFile(stem + ".jar")) {
      assertThat(jar.getManifest().getMainAttributes().getValue("Automatic-Module-Name"))
          .isEqualTo(module);
    }
    for (String classifier : List.of("", "-sources", "-javadoc")) {
      assertThat(entries(stem + classifier + ".jar"))
          .contains("META-INF/LICENSE.txt", "META-INF/third-party-notices.md")
          .anyMatch(name -> name.contains("/" + type + "."));
    }
    if (hasApi) {
      assertThat(entries(stem + "-javadoc.jar")).noneMatch(name -> name.contains("/internal/"));
    }
  }

  @Test
  void installsNoExampleBenchmarkOrTest() {
    assertThat(ours(repository).toFile().list())
        .containsExactlyInAnyOrder(
            "featherlock-parent",
            "runtime-locks",
            "featherlock-micrometer",
            "featherlock-instrumentation",
            "featherlock-agent");
  }

  @Test
  void aBuildInAnotherFolderGivesTheSameBytes() throws Exception {
    Path again = install("second");
    try (Stream<Path> files = Files.walk(ours(repository))) {
      assertThat(files.filter(file -> file.toString().endsWith(".jar")))
          .hasSize(12)
          .allSatisfy(
              jar ->
                  assertThat(again.resolve(repository.relativize(jar)))
                      .hasSameBinaryContentAs(jar));
    }
  }

  @Test
  void aSeparateProjectBuildsAndRuns() throws Exception {
    Path project = folder.resolve("consumer");
    copySources(new File("src/test/resources/consumer"), project);

    assertThat(maven(project, repository, "-Dinstalled.version=" + VERSION, "test"))
        .contains("Tests run: 3, Failures: 0");
    assertThat(project.resolve("target/locks.html")).content().contains("ConsumerTest$Account");
  }

  /** Returns a new repository, which borrows every other project's artifacts from the user's. */
  private static Path install(String name) throws Exception {
    Path scratch = folder.resolve(name + "-repository");
    Path own = Path.of(System.getProperty("localRepository"));
    linkAllBut("dev", own, scratch);
    linkAllBut("featherlock", own.resolve("dev"), scratch.resolve("dev"));
    Path project = folder.resolve(name);
    copySources(new File(".."), project);
    maven(project, scratch, "-Dquick", "-Ppublish", "-Dmaven.test.skip", "install");
    return scratch;
  }

  private static Path ours(Path repository) {
    return repository.resolve("dev/featherlock");
  }

  private static void linkAllBut(String exception, Path from, Path to) throws IOException {
    Files.createDirectories(to);
    for (String name : Files.isDirectory(from) ? from.toFile().list() : new String[0]) {
      if (!name.equals(exception)) {
        Files.createSymbolicLink(to.resolve(name), from.resolve(name));
      }
    }
  }

  private static void copySources(File from, Path to) throws IOException {
    Files.copy(from.toPath(), to);
    for (File child : from.isDirectory() ? from.listFiles() : new File[0]) {
      if (!List.of("target", ".git").contains(child.getName())) {
        copySources(child, to.resolve(child.getName()));
      }
    }
  }

  private static String maven(Path project, Path repository, String... arguments) throws Exception {
    List<String> command = new ArrayList<>();
    command.add(System.getProperty("maven.home") + "/bin/mvn");
    command.addAll(List.of("-B", "--no-transfer-progress", "-Dmaven.repo.local=" + repository));
    command.addAll(List.of(arguments));
    Path log = project.resolve("maven.log");
    Process process =
        new ProcessBuilder(command)
            .directory(project.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      assertThat(process.waitFor(10, TimeUnit.MINUTES)).as("Maven ended").isTrue();
    } finally {
      process.destroyForcibly();
    }
    String output = Files.readString(log);
    assertThat(process.exitValue()).as("exit code of a Maven that printed%n%s", output).isZero();
    return output;
  }

  private static List<String> entries(String file) throws IOException {
    try (JarFile jar = new JarFile(file)) {
      return jar.stream().map(ZipEntry::getName).toList();
    }
  }
}
