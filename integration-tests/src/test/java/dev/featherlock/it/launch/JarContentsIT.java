package dev.featherlock.it.launch;

import static dev.featherlock.it.harness.AgentJar.PRIVATE;
import static dev.featherlock.it.harness.AgentJar.files;
import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class JarContentsIT {
  @Test
  void isUnderEightMegabytes() throws IOException {
    assertThat(Files.size(Jvm.AGENT)).isLessThan(8_000_000);
  }

  @Test
  void showsTheApplicationOnlyTheLauncherAndTheLicences() throws IOException {
    assertThat(files())
        .filteredOn(name -> !name.startsWith(PRIVATE))
        .filteredOn(name -> !name.startsWith("dev/featherlock/agent/internal/launch/"))
        .containsExactlyInAnyOrder(
            "META-INF/MANIFEST.MF", "META-INF/LICENSE.txt", "META-INF/third-party-notices.md");
  }

  @Test
  void theNoticesNameExactlyTheLibrariesInside() throws IOException {
    List<String> named =
        Pattern.compile("\\| `([a-z.]+)` \\|")
            .matcher(Files.readString(Path.of("../docs/third-party-notices.md")))
            .results()
            .map(row -> PRIVATE + row.group(1).replace('.', '/') + "/")
            .toList();
    List<String> foreign =
        files().stream()
            .filter(name -> name.startsWith(PRIVATE))
            .filter(
                name -> !name.matches(PRIVATE + "(\\w+\\.txt|java/lang/(invoke/)?Featherlock.*)"))
            .filter(
                name -> !name.startsWith(PRIVATE + "dev/featherlock/") || name.contains("/asm/"))
            .toList();

    assertThat(foreign)
        .isNotEmpty()
        .filteredOn(name -> named.stream().noneMatch(name::startsWith))
        .isEmpty();
    assertThat(named)
        .allMatch(folder -> foreign.stream().anyMatch(name -> name.startsWith(folder)));
  }
}
