package dev.featherlock.benchmarks.harness;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * An installed JDK.
 *
 * @param home the folder that holds {@code bin/java}
 * @param version as its {@code release} file has it, such as 17.0.12
 */
public record Jdk(Path home, String version) {
  private static final int OLDEST_SUPPORTED = 17;
  private static final Pattern VERSION = Pattern.compile("(?m)^JAVA_VERSION=\"(\\d+[^\"]*)\"");

  /** The major version, such as 17. */
  public int feature() {
    return Integer.parseInt(version.split("\\D", 2)[0]);
  }

  /**
   * One supported JDK of each major version: that of JAVA_HOME first, then the running one, then
   * those in the usual folders.
   */
  public static List<Jdk> installed() {
    String user = System.getProperty("user.home", "");
    return find(
        Stream.of(System.getenv("JAVA_HOME"), System.getProperty("java.home"))
            .filter(Objects::nonNull)
            .map(Path::of)
            .toList(),
        Stream.of(
                "/usr/lib/jvm",
                "/usr/java",
                "/Library/Java/JavaVirtualMachines",
                user + "/.sdkman/candidates/java",
                user + "/.jdks")
            .map(Path::of)
            .toList());
  }

  /** The JDK in a folder, or the installed one of a major version. */
  public static Jdk named(String homeOrFeature, List<Jdk> installed) {
    return installed.stream()
        .filter(jdk -> homeOrFeature.equals(Integer.toString(jdk.feature())))
        .findFirst()
        .or(() -> at(Path.of(homeOrFeature)))
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "%s is neither the folder of a JDK %d or later, nor one of the installed versions %s"
                        .formatted(
                            homeOrFeature,
                            OLDEST_SUPPORTED,
                            installed.stream().map(Jdk::feature).toList())));
  }

  static List<Jdk> find(List<Path> homes, List<Path> foldersOfHomes) {
    Map<Integer, Jdk> byFeature = new LinkedHashMap<>();
    Stream.concat(homes.stream(), foldersOfHomes.stream().flatMap(Jdk::children))
        .flatMap(home -> at(home).or(() -> at(home.resolve("Contents/Home"))).stream())
        .forEach(jdk -> byFeature.putIfAbsent(jdk.feature(), jdk));
    return List.copyOf(byFeature.values());
  }

  Path java() {
    return home.resolve("bin/java");
  }

  private static Stream<Path> children(Path folder) {
    File[] children = folder.toFile().listFiles();
    return children == null ? Stream.empty() : Stream.of(children).map(File::toPath).sorted();
  }

  private static Optional<Jdk> at(Path home) {
    try {
      return VERSION
          .matcher(Files.readString(home.resolve("release")))
          .results()
          .findFirst()
          .map(match -> new Jdk(home, match.group(1)))
          .filter(jdk -> jdk.feature() >= OLDEST_SUPPORTED && Files.isExecutable(jdk.java()));
    } catch (IOException notAJdk) {
      return Optional.empty();
    }
  }
}
