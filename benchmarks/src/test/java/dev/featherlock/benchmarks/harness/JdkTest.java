package dev.featherlock.benchmarks.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JdkTest {
  @TempDir Path folder;

  @Test
  void findsOneSupportedJdkOfEachVersionAndPrefersTheGivenHome() throws IOException {
    install("a-8", "1.8.0_402");
    install("b-17", "17.0.1");
    Path preferred = install("c-17", "17.0.9");
    Path bundle = install("d-25/Contents/Home", "25");
    Files.createDirectory(folder.resolve("e-empty"));

    assertThat(Jdk.find(List.of(preferred), List.of(folder, folder.resolve("absent"))))
        .containsExactly(new Jdk(preferred, "17.0.9"), new Jdk(bundle, "25"));
  }

  @Test
  void isNamedByVersionOrFolder() throws IOException {
    Jdk installed = new Jdk(install("one", "17.0.1"), "17.0.1");
    Path other = install("other", "21-ea");

    assertThat(Jdk.named("17", List.of(installed))).isEqualTo(installed);
    assertThat(Jdk.named(other.toString(), List.of(installed)).feature()).isEqualTo(21);
    assertThatThrownBy(() -> Jdk.named("99", List.of(installed)))
        .hasMessageContainingAll("99", "[17]");
  }

  private Path install(String name, String version) throws IOException {
    Path home = folder.resolve(name);
    Path java = Files.createFile(Files.createDirectories(home.resolve("bin")).resolve("java"));
    assertThat(java.toFile().setExecutable(true)).isTrue();
    Files.writeString(
        home.resolve("release"), "IMPLEMENTOR=\"x\"\nJAVA_VERSION=\"" + version + "\"\n");
    return home;
  }
}
