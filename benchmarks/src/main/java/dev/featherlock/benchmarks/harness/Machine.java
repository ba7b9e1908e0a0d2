package dev.featherlock.benchmarks.harness;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Describes the hardware that figures are taken on. */
final class Machine {
  private static final Pattern MODEL = Pattern.compile("(?m)^model name\\s*: (.+)$");

  private static final Pattern GENERATION =
      Pattern.compile("(?m)^cpu family\\s*: (\\d+)\\Rmodel\\s*: (\\d+)");

  private Machine() {}

  static String description() {
    return "%s, %d cores, %s"
        .formatted(
            processor(), Runtime.getRuntime().availableProcessors(), System.getProperty("os.name"));
  }

  private static String processor() {
    String architecture = System.getProperty("os.arch", "unknown processor");
    try {
      String info = Files.readString(Path.of("/proc/cpuinfo"));
      Matcher model = MODEL.matcher(info);
      String name = model.find() ? model.group(1).strip() : architecture;
      // Virtual machines give one name to several generations.
      Matcher generation = GENERATION.matcher(info);
      return generation.find()
          ? "%s (family %s, model %s)".formatted(name, generation.group(1), generation.group(2))
          : name;
    } catch (IOException notLinux) {
      return architecture;
    }
  }
}
