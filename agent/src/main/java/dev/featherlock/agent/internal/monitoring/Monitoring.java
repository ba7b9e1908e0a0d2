package dev.featherlock.agent.internal.monitoring;

import dev.featherlock.agent.internal.options.Log;
import dev.featherlock.agent.internal.options.Options;
import dev.featherlock.instrumentation.internal.weave.LoadedClasses;

/** Starts what publishes the counters. */
public final class Monitoring {
  private Monitoring() {}

  /** Called once, before {@code main}, if acquisitions are counted. */
  public static void start(Options options, LoadedClasses classes, Log log) {
    log.warn("this build does not publish metrics");
  }
}
