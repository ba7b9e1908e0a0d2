package dev.featherlock.benchmarks.harness;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Stream;

/**
 * The agents that a measured JVM can be given.
 *
 * @param featherlock the jar under test
 * @param options further flags for each JVM that runs it
 * @param scratch a folder for generated jars
 */
public record Agents(Path featherlock, List<String> options, Path scratch) {
  /** The flags that run Featherlock. */
  public List<String> featherlockWith(String... settings) {
    if (!Files.isRegularFile(featherlock)) {
      throw new IllegalArgumentException("there is no agent jar at " + featherlock);
    }
    List<String> flags = new ArrayList<>(List.of("-javaagent:" + featherlock));
    flags.addAll(options);
    Stream.of(settings).forEach(setting -> flags.add("-Dfeatherlock." + setting));
    return flags;
  }

  /** The flag that runs an agent from the class path, through a jar with only a manifest. */
  public List<String> fromClassPath(Class<?> agent) {
    Manifest manifest = new Manifest();
    manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
    manifest.getMainAttributes().putValue("Premain-Class", agent.getName());
    Path jar = scratch.resolve(agent.getSimpleName() + ".jar");
    try (OutputStream file = Files.newOutputStream(jar)) {
      new JarOutputStream(file, manifest).close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return List.of("-javaagent:" + jar);
  }
}
