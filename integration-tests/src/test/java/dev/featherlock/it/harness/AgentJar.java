package dev.featherlock.it.harness;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipInputStream;

/** What is in the built agent. */
public final class AgentJar {
  /** The folder of the inner jars. */
  public static final String PRIVATE = "META-INF/featherlock/";

  private AgentJar() {}

  /** The names of all files. Those of the inner jars are given as if they lay in their folder. */
  public static List<String> files() throws IOException {
    List<String> names = new ArrayList<>();
    try (ZipFile jar = new ZipFile(Jvm.AGENT.toFile())) {
      for (ZipEntry entry : Collections.list(jar.entries())) {
        if (!entry.getName().endsWith(".jar")) {
          names.add(entry.getName());
          continue;
        }
        try (ZipInputStream inner = new ZipInputStream(jar.getInputStream(entry))) {
          for (ZipEntry each; (each = inner.getNextEntry()) != null; ) {
            names.add(PRIVATE + each.getName());
          }
        }
      }
    }
    return names;
  }
}
