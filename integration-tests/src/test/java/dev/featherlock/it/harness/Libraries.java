package dev.featherlock.it.harness;

import java.io.File;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** The jars that Maven has put on the tests' class path. */
public final class Libraries {
  private Libraries() {}

  public static List<Path> all() {
    return Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator, -1))
        .filter(entry -> entry.endsWith(".jar"))
        .map(Path::of)
        .toList();
  }

  /** The jars of these artifacts. */
  public static Path[] named(String... artifactIds) {
    return Arrays.stream(artifactIds).map(Libraries::jarOf).toArray(Path[]::new);
  }

  /** The jar of one artifact, which Maven keeps at {@code ARTIFACT/VERSION/FILE}. */
  public static Path jarOf(String artifactId) {
    return all().stream()
        .filter(jar -> jar.getParent().getParent().endsWith(artifactId))
        .findFirst()
        .orElseThrow(() -> new AssertionError(artifactId + " is not on the class path"));
  }
}
