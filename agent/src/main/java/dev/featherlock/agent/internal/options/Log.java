package dev.featherlock.agent.internal.options;

import java.io.PrintStream;

/**
 * Writes to standard error. It does not use {@code java.util.logging}, because starting that before
 * {@code main} would keep the application from choosing its own log manager.
 */
public final class Log {
  /** How much is written; each level includes those before it. */
  public enum Level {
    OFF,
    WARN,
    INFO,
    DEBUG
  }

  private final Level level;

  /**
   * The stream as it was at start-up. One that the application installs could load classes or take
   * locks.
   */
  private final PrintStream out = System.err;

  public Log(Level level) {
    this.level = level;
  }

  public boolean isDebugging() {
    return level == Level.DEBUG;
  }

  public void warn(String message) {
    write(Level.WARN, "warning: " + message);
  }

  public void info(String message) {
    write(Level.INFO, message);
  }

  public void debug(String message) {
    write(Level.DEBUG, message);
  }

  private void write(Level needed, String message) {
    if (level.compareTo(needed) >= 0) {
      out.println("[featherlock] " + Printable.of(message.replace('\n', ' ').replace('\r', ' ')));
    }
  }
}
