package dev.featherlock.it.launch;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.Outcome;
import dev.featherlock.it.harness.RunningJvm;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The cache spares a launch the rewriter, and changes nothing else. */
class CacheIT {
  private static final String REWRITER = ".rewrite.ClassRewriter ";

  @TempDir Path folder;

  @OnEveryJdk
  void aLaterLaunchLoadsNoRewriterAndNothingThatMeasures(Jdk jdk) throws Exception {
    assertThat(launch(jdk).out()).contains(REWRITER);
    // The first launch that finds a cache loads a few more of the JDK's classes.
    launch(jdk);
    assertThat(launch(jdk).out()).doesNotContain(REWRITER, "ThinLock", ".profile.");
  }

  @Test
  void damageCostsOnlyTime() throws Exception {
    launch(Jdk.oldest());
    Path file = files().get(0);
    byte[] sound = Files.readAllBytes(file);
    byte[] flipped = sound.clone();
    new Random(1).ints(200, 0, sound.length - 4096).forEach(at -> flipped[at] ^= 1);
    for (byte[] damaged : List.of(flipped, Arrays.copyOf(sound, sound.length / 2), new byte[0])) {
      Files.write(file, damaged);
      assertThat(launch(Jdk.oldest()).out()).contains(REWRITER);
    }
  }

  @Test
  void whatOthersCanWriteToIsNotUsed() throws Exception {
    launch(Jdk.oldest());
    Files.setPosixFilePermissions(files().get(0), PosixFilePermissions.fromString("rw-rw-rw-"));
    assertThat(launch(Jdk.oldest()).out()).contains(".rewrite.JdkPatcher ");

    Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxrwxrwx"));
    for (Path cache : List.of(folder, folder.resolve("below"))) {
      Outcome outcome = Jvm.on(Jdk.oldest()).withAgent("cache=" + cache).run(HotLock.class);
      assertThat(outcome.succeeded().lines()).containsExactly("agent");
      assertThat(outcome.warnings()).singleElement().asString().contains("is not used");
    }
  }

  @Test
  void otherPatternsGetTheirOwnAnswers() throws Exception {
    launch(Jdk.oldest());
    Jvm excluding = Jvm.on(Jdk.oldest()).withAgent("cache=" + folder, "exclude=*HotLock*");
    assertThat(excluding.run(HotLock.class).succeeded().lines()).containsExactly("jvm");
    launch(Jdk.oldest());
  }

  @Test
  void offWritesNothing() throws Exception {
    Jvm jvm = Jvm.on(Jdk.oldest()).environment("XDG_CACHE_HOME", folder.toString());
    assertThat(jvm.withAgent("cache=off").run(HotLock.class).lines()).containsExactly("agent");
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void sixteenAtOnceLeaveOneSoundFile() throws Exception {
    List<RunningJvm> jvms = new ArrayList<>();
    try {
      for (int i = 0; i < 16; i++) {
        jvms.add(Jvm.on(Jdk.oldest()).withAgent("cache=" + folder).start(HotLock.class));
      }
      for (RunningJvm jvm : jvms) {
        assertThat(jvm.awaitExit().succeeded().lines()).containsExactly("agent");
      }
    } finally {
      for (RunningJvm jvm : jvms) {
        jvm.close();
      }
    }
    assertThat(files()).hasSize(1);
    assertThat(launch(Jdk.oldest()).out()).doesNotContain(".rewrite.JdkPatcher ");
  }

  private Outcome launch(Jdk jdk) throws Exception {
    Outcome outcome =
        Jvm.on(jdk).flags("-verbose:class").withAgent("cache=" + folder).run(HotLock.class);
    assertThat(outcome.succeeded().lines()).contains("agent");
    assertThat(outcome.warnings()).isEmpty();
    return outcome;
  }

  private List<Path> files() throws Exception {
    try (Stream<Path> files = Files.list(folder)) {
      return files.toList();
    }
  }
}
