package dev.featherlock.agent.internal.startup;

import org.jspecify.annotations.Nullable;

/** Knows which processors the locks have been tested on. */
final class Processors {
  private Processors() {}

  /**
   * The warning for a JVM, or null if it needs none.
   *
   * @param architecture the property {@code os.arch}
   * @param addressBytes the size of a native pointer
   */
  static @Nullable String warning(String architecture, int addressBytes) {
    if (addressBytes < Long.BYTES) {
      return "Featherlock has never been tested on a 32-bit JVM (" + architecture + ")";
    }
    return architecture.equals("amd64") || architecture.equals("x86_64")
        ? null
        : "Featherlock has never been tested on this processor (" + architecture + ")";
  }
}
