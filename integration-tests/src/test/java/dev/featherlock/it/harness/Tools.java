package dev.featherlock.it.harness;

import static org.junit.jupiter.api.Assumptions.abort;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;

/** Programs that some tests need and a developer may not have. */
public final class Tools {
  private Tools() {}

  /**
   * Finds a program on the path. Without it the test is skipped, or fails if the property {@code
   * featherlock.requireTools} is true.
   */
  public static Path require(String program, String debianPackage) {
    for (String folder : System.getenv().getOrDefault("PATH", "").split(File.pathSeparator, -1)) {
      if (Files.isExecutable(Path.of(folder, program))) {
        return Path.of(folder, program);
      }
    }
    String advice = program + " is not on the PATH. On Debian: apt-get install " + debianPackage;
    if (Boolean.getBoolean("featherlock.requireTools")) {
      throw new AssertionError(advice);
    }
    System.out.println("SKIPPED: " + advice);
    return abort(advice);
  }
}
