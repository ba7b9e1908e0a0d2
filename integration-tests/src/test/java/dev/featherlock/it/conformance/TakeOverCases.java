package dev.featherlock.it.conformance;

import static dev.featherlock.it.conformance.Guard.block;
import static dev.featherlock.it.conformance.Probes.whoseLock;

/** Whose lock the everyday forms of locking have. Here alone the agent must make a difference. */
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
}
