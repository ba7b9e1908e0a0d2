package dev.featherlock.agent.internal.startup;

import dev.featherlock.agent.internal.options.Log;
import dev.featherlock.agent.internal.threads.Daemons;
import dev.featherlock.instrumentation.internal.eligibility.Scope;
import java.lang.instrument.Instrumentation;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Warns of patterns that match no class: after a minute, or at exit if that comes sooner. */
final class IdlePatterns implements Runnable {
  private static final int DELAY_SECONDS = 60;

  private final Scope scope;
  private final Instrumentation jvm;
  private final Log log;
  private boolean done;

  private IdlePatterns(Scope scope, Instrumentation jvm, Log log) {
    this.scope = scope;
    this.jvm = jvm;
    this.log = log;
  }

  static void watch(Scope scope, Instrumentation jvm, Log log) {
    if (!scope.include().isEmpty() || !scope.exclude().isEmpty()) {
      IdlePatterns patterns = new IdlePatterns(scope, jvm, log);
      Daemons.create("patterns", patterns::runLater).start();
      Daemons.atExit(Daemons.Exit.PATTERNS, patterns);
    }
  }

  private void runLater() {
    try {
      TimeUnit.SECONDS.sleep(DELAY_SECONDS);
      run();
    } catch (InterruptedException leftToTheExit) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public synchronized void run() {
    if (!done) {
      done = true;
      List<String> names = new ArrayList<>();
      for (Class<?> type : jvm.getAllLoadedClasses()) {
        names.add(type.getName());
      }
      for (String sentence : scope.unmatched(names)) {
        log.warn(sentence + " that is loaded");
      }
    }
  }
}
