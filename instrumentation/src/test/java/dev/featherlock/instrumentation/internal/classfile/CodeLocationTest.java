package dev.featherlock.instrumentation.internal.classfile;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Random;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CodeLocationTest {
  private static final byte[] CONTENTS = "contents".repeat(20).getBytes(UTF_8);

  @TempDir Path folder;

  @Test
  void readsAFolderAndNothingOutsideIt() throws IOException {
    Path classes = Files.createDirectories(folder.resolve("my classes/a")).getParent();
    Files.write(classes.resolve("a/B.class"), CONTENTS);
    Files.write(folder.resolve("Outside.class"), CONTENTS);

    assertThat(at(classes).read("a/B")).isEqualTo(CONTENTS);
    assertThat(at(classes).read("a/C")).isNull();
    assertThat(at(classes).read("../Outside")).isNull();
  }

  @Test
  void readsAJarBehindALaunchScript() throws IOException {
    Path jar = Files.writeString(folder.resolve("a+b.jar"), "#!/bin/sh\n");
    Files.write(jar, zip("Aa.class", CONTENTS, true), StandardOpenOption.APPEND);

    assertThat(at(jar).read("Aa")).isEqualTo(CONTENTS);
    assertThat(at(jar).read("BB")).as("a name with the same hash").isNull();
  }

  @ParameterizedTest
  @ValueSource(strings = {"file:@!/lib/in.jar!/", "nested:@/!lib/in.jar!/"})
  void readsAJarInAJar(String path) throws IOException {
    byte[] inner = zip("a/B.class", CONTENTS, true);
    Path jar = Files.write(folder.resolve("app.jar"), zip("lib/in.jar", inner, false));

    assertThat(inJar(path, jar).read("a/B")).isEqualTo(CONTENTS);
  }

  @ParameterizedTest
  @ValueSource(strings = {"file:@!/classes!/", "nested:@/!classes/!/"})
  void readsAFolderInAJar(String path) throws IOException {
    Path jar = Files.write(folder.resolve("app.jar"), zip("classes/a/B.class", CONTENTS, true));

    assertThat(inJar(path, jar).read("a/B")).isEqualTo(CONTENTS);
  }

  @Test
  void aDamagedJarIsNoError() throws IOException {
    byte[] whole = zip("a/B.class", CONTENTS, true);
    Random random = new Random(1);
    int unread = 0;
    for (int i = 0; i < 500; i++) {
      byte[] damaged = i % 10 == 0 ? Arrays.copyOf(whole, 1 + i % whole.length) : whole.clone();
      damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();
      unread += at(Files.write(folder.resolve("a.jar"), damaged)).read("a/B") == null ? 1 : 0;
    }

    assertThat(unread).isBetween(50, 450);
  }

  private static CodeLocation at(Path path) {
    return new CodeLocation("file", path.toUri().getRawPath());
  }

  private static CodeLocation inJar(String path, Path jar) {
    return new CodeLocation("jar", path.replace("@", jar.toUri().getRawPath()));
  }

  private static byte[] zip(String name, byte[] contents, boolean deflated) throws IOException {
    ZipEntry entry = new ZipEntry(name);
    entry.setTime(0);
    if (!deflated) {
      CRC32 checksum = new CRC32();
      checksum.update(contents);
      entry.setMethod(ZipEntry.STORED);
      entry.setSize(contents.length);
      entry.setCrc(checksum.getValue());
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream out = new ZipOutputStream(bytes)) {
      out.putNextEntry(entry);
      out.write(contents);
    }
    return bytes.toByteArray();
  }
}
