package dev.featherlock.benchmarks.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MarkedDocumentTest {
  private static final String TEXT =
      "mine\n<!-- begin a -->\nold\n<!-- end a -->\nmine too\n<!-- begin b -->\n";

  @TempDir Path folder;

  @Test
  void replacesOnlyWhatIsBetweenTheMarkers() throws IOException {
    Path file = Files.writeString(folder.resolve("doc.md"), TEXT);

    new MarkedDocument(file).replace("a", "first");
    new MarkedDocument(file).replace("a", "$1 second");

    assertThat(file).hasContent(TEXT.replace("old", "\n$1 second\n"));
  }

  @Test
  void leavesADocumentAloneIfAMarkerIsMissing() throws IOException {
    Path file = Files.writeString(folder.resolve("doc.md"), TEXT);

    assertThatThrownBy(() -> new MarkedDocument(file).replace("b", "new"))
        .hasMessageContaining("<!-- end b -->");
    assertThat(file).hasContent(TEXT);
  }
}
