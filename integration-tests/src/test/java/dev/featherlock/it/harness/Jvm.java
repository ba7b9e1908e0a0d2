package dev.featherlock.it.harness;

import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Builds a {@code java} command line. Flags and agents keep the order in which they are given. */
public final class Jvm {
  /** The built agent. */
  public static final Path AGENT = Path.of(System.getProperty("agent.jar"));

  private final List<String> command = new ArrayList<>();
  private final List<Path> classPath = new ArrayList<>();
  private final ProcessBuilder builder = new ProcessBuilder();
  private Duration patience = Duration.ofMinutes(2);

  private Jvm(Jdk jdk) {
    command.add(jdk.tool("java").toString());
    builder
        .environment()
        .keySet()
        .removeIf(name -> name.startsWith("FEATHERLOCK_") || name.equals("JAVA_TOOL_OPTIONS"));
    // The tests share one cache, and leave the user's alone.
    environment("XDG_CACHE_HOME", AGENT.resolveSibling("test-cache").toAbsolutePath().toString());
  }

  public static Jvm on(Jdk jdk) {
    return new Jvm(jdk);
  }

  /** The jar or folder that a class was loaded from. */
  public static Path locationOf(Class<?> type) {
    try {
      return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Adds the agent, with options such as {@code algorithm=thin}. */
  public Jvm withAgent(String... options) {
    return flags(
        "-javaagent:" + AGENT + (options.length == 0 ? "" : "=" + String.join(",", options)));
  }

  public Jvm flags(String... flags) {
    command.addAll(List.of(flags));
    return this;
  }

  /** Adds the libraries that these classes are in to the class path. */
  public Jvm librariesOf(Class<?>... types) {
    for (Class<?> type : types) {
      classPath.add(locationOf(type));
    }
    return this;
  }

  public Jvm classPath(Path... entries) {
    classPath.addAll(List.of(entries));
    return this;
  }

  public Jvm environment(String name, String value) {
    builder.environment().put(name, value);
    return this;
  }

  public Jvm directory(Path directory) {
    builder.directory(directory.toFile());
    return this;
  }

  /** How long to wait for output, or for the end, before failing the test. */
  public Jvm patience(Duration patience) {
    this.patience = patience;
    return this;
  }

  /** Runs a class of the tests to its end. */
  public Outcome run(Class<?> main, String... arguments) throws IOException, InterruptedException {
    try (RunningJvm jvm = start(main, arguments)) {
      return jvm.awaitExit();
    }
  }

  /** Runs to the end with the rest of the command line: a class's name, {@code -jar} and so on. */
  public Outcome run(String... rest) throws IOException, InterruptedException {
    try (RunningJvm jvm = start(rest)) {
      return jvm.awaitExit();
    }
  }

  public RunningJvm start(Class<?> main, String... arguments) throws IOException {
    List<String> rest = new ArrayList<>(List.of(main.getName()));
    rest.addAll(List.of(arguments));
    return librariesOf(main).start(rest.toArray(String[]::new));
  }

  public RunningJvm start(String... rest) throws IOException {
    List<String> line = new ArrayList<>(command);
    if (!classPath.isEmpty()) {
      line.add("-cp");
      line.add(
          classPath.stream()
              .map(Path::toString)
              .distinct()
              .collect(Collectors.joining(File.pathSeparator)));
    }
    line.addAll(List.of(rest));
    return new RunningJvm(builder.command(line), patience);
  }
}
