package dev.featherlock.agent.internal.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AtomicFileTest {
  @TempDir Path folder;

  @Test
  void aReaderOfTheOldFileSeesNoneOfTheNew() throws IOException {
    Path file = Files.writeString(folder.resolve("r.txt"), "old");
    try (InputStream reader = Files.newInputStream(file)) {
      AtomicFile.write(file, "newer");
      assertThat(reader).hasContent("old");
    }
    assertThat(file).hasContent("newer");
    assertThat(folder.toFile().list()).containsExactly("r.txt");
  }

  @Test
  void aFailedWriteLeavesNothingBehind() {
    Path tooLong = folder.resolve("r".repeat(300) + ".txt");
    assertThatIOException().isThrownBy(() -> AtomicFile.write(tooLong, "text"));
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void aLinkStaysALink() throws IOException {
    Path target = Files.writeString(folder.resolve("target.txt"), "old");
    Path link = Files.createSymbolicLink(folder.resolve("link.txt"), target);
    AtomicFile.write(link, "new");
    assertThat(link).isSymbolicLink();
    assertThat(target).hasContent("new");
  }

  @Test
  void anInterruptedThreadCanWrite() throws IOException {
    Thread.currentThread().interrupt();
    AtomicFile.write(folder.resolve("r.txt"), "text");
    assertThat(Thread.interrupted()).isTrue();
    assertThat(folder.resolve("r.txt")).hasContent("text");
  }

  @Test
  void obstaclesAreNamed() {
    assertThat(AtomicFile.obstacle(folder)).contains("it is a folder");
    assertThat(AtomicFile.obstacle(folder.resolve("no/r.txt")))
        .contains("there is no folder " + folder.resolve("no"));
  }
}
