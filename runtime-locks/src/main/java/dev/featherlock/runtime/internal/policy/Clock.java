package dev.featherlock.runtime.internal.policy;

/** The time as the policy sees it. Tests override it. */
class Clock {
  long nanoTime() {
    return System.nanoTime();
  }
}
