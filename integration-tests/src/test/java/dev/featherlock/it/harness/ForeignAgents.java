package dev.featherlock.it.harness;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;

/** Writes jars for other agents. Each has only a manifest, since its class is on the class path. */
public final class ForeignAgents {
  private ForeignAgents() {}

  /** An agent that may redefine and retransform classes. */
  public static Path writeJar(Path jar, Class<?> premain) throws IOException {
    return writeJar(
        jar, premain, Map.of("Can-Redefine-Classes", true, "Can-Retransform-Classes", true));
  }

  public static Path writeJar(Path jar, Class<?> premain, Map<String, Boolean> capabilities)
      throws IOException {
    Manifest manifest = new Manifest();
    Attributes attributes = manifest.getMainAttributes();
    attributes.put(Attributes.Name.MANIFEST_VERSION, "1.0");
    attributes.putValue("Premain-Class", premain.getName());
    capabilities.forEach((name, granted) -> attributes.putValue(name, granted.toString()));
    new JarOutputStream(Files.newOutputStream(jar), manifest).close();
    return jar;
  }
}
