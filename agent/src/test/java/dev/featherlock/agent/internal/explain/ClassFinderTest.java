package dev.featherlock.agent.internal.explain;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClassFinderTest {
  private static final long MIB = Limits.MIB;
  private static final Limits SMALL = new Limits(8, 2, MIB, 2 * MIB, 3 * MIB);
  private static final String FULL = "x".repeat((int) MIB);

  /** Where an entry of the central directory has the third byte of its unpacked size. */
  private static final int SIZE_OFFSET = 26;

  @TempDir Path folder;

  @Test
  void anApplicationsClassesComeBeforeItsLibraries() throws Exception {
    for (String root : List.of("BOOT-INF", "WEB-INF")) {
      String library = zip("b/B.class", "library", "module-info.class", "module");
      assertThat(find(zip(root + "/lib/b.jar", library, root + "/classes/a/A.class", "own")))
          .containsExactly("own", "library");
    }
  }

  @Test
  void aMultiReleaseJarGivesWhatThisJvmWouldLoad() throws Exception {
    String[] entries = {
      "META-INF/MANIFEST.MF", "Multi-Release: true\n",
      "A.class", "base",
      "META-INF/versions/11/A.class", "eleven",
      "META-INF/versions/999/A.class", "future"
    };
    assertThat(find(zip("lib/a.jar", zip(entries)))).containsExactly("eleven");
    entries[1] = "Multi-Release: false\n";
    assertThat(find(zip(entries))).containsExactly("base");
  }

  @Test
  void aFolderGivesItsClassesAndItsJars() throws Exception {
    Files.writeString(folder.resolve("a.jar"), zip("A.class", "packed"), ISO_8859_1);
    Files.writeString(Files.createDirectory(folder.resolve("z")).resolve("Z.class"), "loose");
    assertThat(find(folder)).containsExactly("loose", "packed");
  }

  @Test
  void aLaunchScriptBeforeTheJarIsSkipped() throws Exception {
    assertThat(find("#!/bin/sh\nexit\n" + zip("A.class", "a"))).containsExactly("a");
  }

  @Test
  void damageIsRefused() throws IOException {
    String jar = zip("A.class", "content");
    assertRefused("", "app.jar is damaged, unreadable or not a jar");
    assertRefused(jar.substring(0, jar.length() / 2), "app.jar is damaged");
    assertRefused(zip("lib/b.jar", "rubbish"), "app.jar!/lib/b.jar is damaged");
    assertRefused(jar.replace("content", "CONTENT"), "A.class is damaged: its checksum is wrong");
  }

  @Test
  void eachLimitIsKeptAndNamed() throws Exception {
    String nested = zip("1.jar", zip("2.jar", zip("A.class", "deep")));
    assertThat(find(nested)).containsExactly("deep");
    assertRefused(zip("0.jar", nested), "2.jar is past the limit of 2 levels");
    assertThat(find(zip("A.class", FULL))).hasSize(1);
    assertRefused(zip("A.class", FULL + "x"), "A.class is past the size limit of 1 MiB");
    assertRefused(zip("a.jar", FULL.repeat(3)), "a.jar is past the size limit of 2 MiB");
    assertRefused(
        zip("A.class", FULL, "B.class", FULL, "C.class", FULL, "D.class", "x"), "3 MiB in all");
    String four = zip("a", "", "b", "", "c", "", "d", "");
    assertRefused(zip("1.jar", four, "2.jar", four), "limit of 8 entries");
  }

  @Test
  void aFalseSizeDoesNotGetPastTheLimit() throws IOException {
    StringBuilder jar = new StringBuilder(zip("A.class", FULL + FULL));
    jar.setCharAt(jar.lastIndexOf("PK\1\2") + SIZE_OFFSET, '\0');
    assertRefused(jar.toString(), "A.class is past the size limit of 1 MiB");
  }

  private void assertRefused(String archive, String message) {
    assertThatExceptionOfType(BadInputException.class)
        .isThrownBy(() -> find(archive))
        .withMessageContaining(message);
  }

  private List<String> find(String archive) throws IOException, BadInputException {
    return find(Files.writeString(folder.resolve("app.jar"), archive, ISO_8859_1));
  }

  private static List<String> find(Path input) throws BadInputException {
    List<String> found = new ArrayList<>();
    new ClassFinder(SMALL, (where, bytes) -> found.add(new String(bytes, ISO_8859_1)))
        .search(input);
    return found;
  }

  /** An archive of names and contents in turn, with a character for each byte. */
  private static String zip(String... entries) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      zip.setLevel(Deflater.NO_COMPRESSION);
      for (int i = 0; i < entries.length; i += 2) {
        zip.putNextEntry(new ZipEntry(entries[i]));
        zip.write(entries[i + 1].getBytes(ISO_8859_1));
      }
    }
    return bytes.toString(ISO_8859_1);
  }
}
