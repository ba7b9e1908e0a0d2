package dev.featherlock.agent.internal.options;

import java.io.File;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The value of {@code report}: a path whose placeholders are filled in by the JVM that writes. */
public record ReportPath(String pattern) {
  /** Parses the option, and returns null if it is empty. */
  static @Nullable ReportPath parse(String value, String home) throws OptionException {
    if (value.isEmpty()) {
      return null;
    }
    String unused =
        Choices.match(
            value.substring(Math.max(0, value.lastIndexOf('.'))),
            List.of(".html", ".json", ".txt"),
            "Unknown file type in '" + value + "' for report");
    boolean atHome = value.startsWith("~/") || value.startsWith("~" + File.separator);
    // A percent sign in the name of the working or the home folder is no placeholder.
    String folder = (atHome ? new File(home) : new File("")).getAbsolutePath().replace("%", "%%");
    try {
      return new ReportPath(Path.of(folder).resolve(value.substring(atHome ? 2 : 0)).toString());
    } catch (InvalidPathException e) {
      throw new OptionException("Bad value '" + value + "' for report: " + e.getReason() + ".");
    }
  }

  /** The file for this JVM, if it starts now. */
  public Path resolve() {
    return resolve(ProcessFacts.pid(), System.currentTimeMillis() / 1000);
  }

  Path resolve(long pid, long epochSecond) {
    StringBuilder path = new StringBuilder();
    for (int i = 0; i < pattern.length(); ) {
      String filled =
          switch (pattern.substring(i, Math.min(i + 2, pattern.length()))) {
            case "%p" -> Long.toString(pid);
            case "%t" -> stamp(epochSecond);
            case "%%" -> "%";
            default -> null;
          };
      path.append(filled != null ? filled : pattern.substring(i, i + 1));
      i += filled != null ? 2 : 1;
    }
    return Path.of(path.toString());
  }

  /**
   * Formats a time in UTC. A formatter would fix the default zone and locale before the application
   * can set them.
   */
  private static String stamp(long epochSecond) {
    // The nanosecond keeps toString from dropping seconds that are zero.
    String time = LocalDateTime.ofEpochSecond(epochSecond, 1, ZoneOffset.UTC).toString();
    return time.substring(0, time.indexOf('.')).replace('T', '_').replace(':', '-');
  }
}
