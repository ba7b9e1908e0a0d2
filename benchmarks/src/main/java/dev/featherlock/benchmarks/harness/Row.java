package dev.featherlock.benchmarks.harness;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * One program, to be run under several variants.
 *
 * @param name its name in tables and on the command line
 * @param command the JVM's flags, the main class and its arguments
 * @param variants the first is the baseline, whose checksum the others must have
 * @param timing how its JVMs use the machine
 */
public record Row(String name, List<String> command, List<Variant> variants, Timing timing) {
  /** A row that runs a main class. */
  public static Row of(
      String name,
      List<Variant> variants,
      Timing timing,
      List<String> flags,
      Class<?> main,
      String... arguments) {
    List<String> command = new ArrayList<>(flags);
    command.add(main.getName());
    command.addAll(List.of(arguments));
    return new Row(name, command, variants, timing);
  }

  /** The same row with the baseline and those other variants that pass a test. */
  public Row keeping(Predicate<Variant> wanted) {
    return new Row(
        name,
        command,
        Stream.concat(variants.stream().limit(1), variants.stream().skip(1).filter(wanted))
            .toList(),
        timing);
  }

  /** The same row with another warm-up or duration. */
  public Row lasting(double seconds) {
    return new Row(name, command, variants, timing.lasting(seconds));
  }

  /** The same row without the variants that a JDK lacks. */
  public Row on(Jdk jdk) {
    return keeping(variant -> jdk.feature() <= variant.newestJdk());
  }
}
