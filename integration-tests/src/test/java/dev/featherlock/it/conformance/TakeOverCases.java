package dev.featherlock.it.conformance;

import static dev.featherlock.it.conformance.Guard.block;
import static dev.featherlock.it.conformance.Probes.whoseLock;

/**
 * Finds out whose lock the everyday forms of locking use. Only these cases must answer differently
 * with the agent.
 */
final class TakeOverCases {
  private static final Object GUARD = new Object();

  private TakeOverCases() {}

  private static synchronized void aroundClass(Action action) throws Throwable {
    action.perform();
  }

  @Case(alone = true)
  static Object method() throws Throwable {
    return whoseLock(new Tally()::around);
  }

  /** With two acquisitions a call, a fixed count can always run out in the inner one. */
  @Case(alone = true)
  static Object methodThatLocksAgain() throws Throwable {
    Twice twice = new Twice();
    twice.inner(() -> {});
    return whoseLock(twice::outer);
  }

  @Case(alone = true)
  static Object staticMethod() throws Throwable {
    return whoseLock(TakeOverCases::aroundClass);
  }

  @Case(alone = true)
  static Object classWithoutLockingCode() throws Throwable {
    return whoseLock(block(new ExclusionCases.Plain()));
  }

  @Case(alone = true)
  static Object plainObject() throws Throwable {
    return whoseLock(block(GUARD));
  }

  private static final class Twice {
    synchronized void outer(Action action) throws Throwable {
      inner(action);
    }

    synchronized void inner(Action action) throws Throwable {
      action.perform();
    }
  }
}
