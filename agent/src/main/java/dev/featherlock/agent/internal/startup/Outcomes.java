package dev.featherlock.agent.internal.startup;

import dev.featherlock.agent.internal.options.Log;
import dev.featherlock.instrumentation.internal.weave.WeaveListener;
import dev.featherlock.runtime.internal.accounting.ClassOutcomes;
import dev.featherlock.runtime.internal.monitor.Monitors;

/**
 * Counts and logs the outcome for each class. If a class that locks is left without mode guards, it
 * hands every object back to the JVM for good.
 */
final class Outcomes implements WeaveListener {
  private final Log log;

  Outcomes(Log log) {
    this.log = log;
  }

  @Override
  public void rewritten(String className) {
    ClassOutcomes.rewritten();
    if (log.isDebugging()) {
      log.debug("rewrote " + className);
    }
  }

  @Override
  public void leftAlone(String className) {
    ClassOutcomes.leftAlone();
  }

  @Override
  public void fellBack(String className, String method, String why) {
    log.debug(className + "." + method + " keeps the JVM's monitors: " + why);
  }

  @Override
  public void failed(String className, Throwable cause, boolean unguarded) {
    if (unguarded) {
      Monitors.withdrawAll();
    }
    ClassOutcomes.failed();
    String consequence =
        unguarded ? "from now on all locks go back to the JVM" : "it keeps the JVM's monitors";
    log.warn("could not rewrite " + className + ", so " + consequence + ": " + cause);
  }
}
