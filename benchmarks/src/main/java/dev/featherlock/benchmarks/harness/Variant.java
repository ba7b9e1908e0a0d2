package dev.featherlock.benchmarks.harness;

import java.util.List;
import java.util.function.Function;

/**
 * One way to start a JVM: a column of an experiment's table.
 *
 * @param name its heading
 * @param newestJdk the last major version that has it
 * @param onRequest whether it runs only when it is named
 * @param flags the JVM's flags
 */
public record Variant(
    String name, int newestJdk, boolean onRequest, Function<Agents, List<String>> flags) {
  /** A variant that every JDK has. */
  public Variant(String name, Function<Agents, List<String>> flags) {
    this(name, Integer.MAX_VALUE, false, flags);
  }

  /** The same variant, left out unless it is named. */
  public Variant optional() {
    return new Variant(name, newestJdk, true, flags);
  }
}
