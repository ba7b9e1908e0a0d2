package dev.featherlock.agent.internal.options;

import org.jspecify.annotations.Nullable;

/**
 * Where the endpoint listens, from {@code metrics.port} and {@code metrics.host}.
 *
 * @param port null for no endpoint
 */
record Address(String host, @Nullable Integer port) {
  private static final String LOOPBACK = "127.0.0.1";
  private static final int MAX_PORT = 65_535;

  /** Parses the two options. A host that is written before the port overrides the other. */
  static Address parse(String host, String port) throws OptionException {
    int colon = port.lastIndexOf(':');
    String before = port.substring(0, Math.max(0, colon));
    boolean bracketed = before.startsWith("[") && before.endsWith("]");
    if (before.contains("/") || (before.contains(":") && !bracketed)) {
      throw refusal(port);
    }
    String chosen = !before.isEmpty() ? before : !host.isEmpty() ? host : LOOPBACK;
    if (port.isEmpty()) {
      return new Address(chosen, null);
    }
    try {
      int number = Integer.parseInt(port.substring(colon + 1));
      if (number < 0 || number > MAX_PORT) {
        throw refusal(port);
      }
      return new Address(chosen, number);
    } catch (NumberFormatException notANumber) {
      throw refusal(port);
    }
  }

  private static OptionException refusal(String value) {
    return new OptionException(
        "Bad value '"
            + value
            + "' for metrics.port. Give a number from 1 to 65535, or 0 for any free port."
            + " A host may come first, as in 127.0.0.1:9404 or [::1]:9404.");
  }
}
