package dev.featherlock.agent.internal.startup;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;

/** Reads the files that the build has put into the agent's jar. */
final class Packed {
  private Packed() {}

  static byte[] bytes(String name) throws IOException {
    try (InputStream in = Packed.class.getClassLoader().getResourceAsStream(name)) {
      if (in == null) {
        throw new IOException("the agent's jar has no " + name);
      }
      return in.readAllBytes();
    }
  }

  static String text(String name) throws IOException {
    return new String(bytes(name), StandardCharsets.ISO_8859_1);
  }

  /** Has the libraries read now, since an upgrade may overwrite the jar before they are used. */
  static void holdLibraries() throws IOException {
    byte[] unused = bytes("com/google/gson/Gson.class");
  }
}
