package dev.featherlock.it.conformance;

/** One piece of code that takes a lock. */
interface Guard {
  /** Runs the action with the lock held. */
  void around(Action action) throws Throwable;

  /** A block whose operand has the static type {@code Object}. */
  static Guard block(Object lock) {
    return action -> {
      synchronized (lock) {
        action.perform();
      }
    };
  }

  /** Takes the lock and lets go of it. */
  default void pass() throws Throwable {
    around(() -> {});
  }

  /** Passes so often that the agent takes the lock over and reserves it for this thread. */
  default Guard warm() throws Throwable {
    for (int i = 0; i < Probes.HOT; i++) {
      pass();
    }
    return this;
  }
}
