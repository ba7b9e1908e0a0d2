package dev.featherlock.it.harness;

import java.io.File;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.TreeMap;

/** An installed JDK that the agent supports. */
public record Jdk(Path home, int feature) {
  private static final List<Jdk> ALL = find();

  /**
   * The JDK that runs the tests, and one of each other version from 17 up that is installed beside
   * it, in the usual folders, or in the path list that the property {@code test.jdks} gives.
   */
  public static List<Jdk> all() {
    return ALL;
  }

  public static Jdk oldest() {
    return ALL.get(0);
  }

  public static Jdk newest() {
    return ALL.get(ALL.size() - 1);
  }

  /** One of the JDK's commands, such as {@code jstack}. */
  public Path tool(String name) {
    return home.resolve("bin").resolve(name);
  }

  @Override
  public String toString() {
    return "JDK " + feature;
  }

  private static List<Jdk> find() {
    Path own = Path.of(System.getProperty("java.home"));
    List<File> homes = new ArrayList<>(List.of(own.toFile()));
    for (String given : System.getProperty("test.jdks", "").split(File.pathSeparator, -1)) {
      homes.add(new File(given));
    }
    for (String folder :
        List.of(own.getParent().toString(), "/usr/lib/jvm", "/Library/Java/JavaVirtualMachines")) {
      File[] installed = new File(folder).listFiles();
      for (File home : installed == null ? new File[0] : installed) {
        homes.addAll(List.of(home, new File(home, "Contents/Home")));
      }
    }
    TreeMap<Integer, Jdk> byFeature = new TreeMap<>();
    for (File home : homes) {
      int feature = featureOf(home.toPath());
      if (feature >= 17) {
        byFeature.putIfAbsent(feature, new Jdk(home.toPath(), feature));
      }
    }
    return List.copyOf(byFeature.values());
  }

  private static int featureOf(Path home) {
    Path release = home.resolve("release");
    if (!Files.isRegularFile(release) || !Files.isDirectory(home.resolve("bin"))) {
      return 0;
    }
    try (Reader in = Files.newBufferedReader(release)) {
      Properties properties = new Properties();
      properties.load(in);
      return Integer.parseInt(
          properties.getProperty("JAVA_VERSION", "0").replaceAll("^\\D*(\\d+).*", "$1"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
