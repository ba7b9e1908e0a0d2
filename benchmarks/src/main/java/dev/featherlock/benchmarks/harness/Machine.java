package dev.featherlock.benchmarks.harness;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Describes the hardware that figures are taken on. */
final class Machine {
  private static final Pattern MODEL = Pattern.compile("(?m)^model name\\s*: (.+)$");

  private Machine() {}

  static String description() {
    return "%s, %d cores, %s"
        .formatted(
            processor(), Runtime.getRuntime().availableProcessors(), System.getProperty("os.name"));
  }

  private static String processor() {
    String architecture = System.getProperty("os.arch", "unknown processor");
    try {
      Matcher model = MODEL.matcher(Files.readString(Path.of("/proc/cpuinfo")));
      return model.find() ? model.group(1).strip() : architecture;
    } catch (IOException notLinux) {
      return architecture;
    }
  }
}
