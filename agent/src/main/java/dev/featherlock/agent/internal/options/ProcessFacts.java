package dev.featherlock.agent.internal.options;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Facts about processes, from {@code /proc} where there is one. The JDK's own methods would read
 * settings that {@code main} may be about to change: {@code ProcessHandle} fixes how random numbers
 * are seeded, and on newer JDKs {@code System.getenv} fixes how processes are launched.
 */
public final class ProcessFacts {
  /** The start time that is returned for a process that does not exist. */
  public static final long ENDED = Long.MIN_VALUE / 2;

  /**
   * The index of the start time among the fields of {@code stat} that follow the command's name.
   */
  private static final int START_FIELD = 19;

  private static final int MILLIS_A_TICK = 10;

  private ProcessFacts() {}

  static Map<String, String> environment() {
    // A program that embeds the JVM may have changed its environment since it was started.
    boolean asStarted = "SUN_STANDARD".equals(System.getProperty("sun.java.launcher"));
    String all = asStarted ? read("self/environ") : null;
    if (all == null) {
      return System.getenv();
    }
    Map<String, String> variables = new HashMap<>();
    for (String variable : all.split("\0", -1)) {
      int equals = variable.indexOf('=');
      if (equals > 0) {
        variables.putIfAbsent(variable.substring(0, equals), variable.substring(equals + 1));
      }
    }
    return variables;
  }

  public static long pid() {
    String stat = read("self/stat");
    return stat == null
        ? ProcessHandle.current().pid()
        : Long.parseLong(stat.substring(0, stat.indexOf(' ')));
  }

  /** When a process started, in milliseconds from an origin that all of a machine's JVMs share. */
  public static long startOf(long pid) {
    if (!new File("/proc/self/stat").exists()) {
      ProcessHandle process = ProcessHandle.of(pid).orElse(null);
      return process == null
          ? ENDED
          : process.info().startInstant().orElse(Instant.EPOCH).toEpochMilli();
    }
    String stat = read(pid + "/stat");
    if (stat == null) {
      return ENDED;
    }
    String[] fields = stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1);
    return fields[0].equals("Z") ? ENDED : MILLIS_A_TICK * Long.parseLong(fields[START_FIELD]);
  }

  private static @Nullable String read(String path) {
    try (InputStream in = new FileInputStream("/proc/" + path)) {
      return new String(in.readAllBytes(), System.getProperty("sun.jnu.encoding", "UTF-8"));
    } catch (IOException | SecurityException absent) {
      return null;
    }
  }
}
