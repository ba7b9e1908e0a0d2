package dev.featherlock.benchmarks.scenarios;

import org.jspecify.annotations.Nullable;

/** An agent that does nothing, to show what the JVM charges for having any agent at all. */
public final class EmptyAgent {
  private EmptyAgent() {}

  /** The agent's entry point. */
  public static void premain(@Nullable String options) {}
}
