package dev.featherlock.runtime.internal.algorithm;

import dev.featherlock.runtime.internal.metrics.Meter;

/**
 * Hears the characteristic transitions of the papers' locks, and passes on those that have a
 * metric. Tests count them all.
 */
class Transitions {
  /** A lock gained a fat lock or a queue. */
  void inflated(Object holder) {
    Meter.INSTANCE.inflated(holder);
  }

  /** A lock lost its fat lock or its queue. */
  void deflated(Object holder) {
    Meter.INSTANCE.deflated(holder);
  }

  /** A thread's reservation was cancelled. */
  void cancelled(Object holder) {
    Meter.INSTANCE.revoked(holder);
  }

  /** A Bacon bit lock went straight to the first in its queue. */
  void handedOff() {}

  /** A TO-lock was acquired by a thread shift. */
  void threadShifted() {}

  /** A thread set the fail flag of a TO-lock. */
  void collided() {}

  /** A TO-lock was acquired by a flag reset. */
  void flagsReset() {}

  /** The phase-2 check of a TO-lock found a thread in phase 2, and has to look again. */
  void foundInPhase2() {}
}
