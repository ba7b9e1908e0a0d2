package dev.featherlock.runtime.internal.events;

/** The changes of a lock's state that the papers name. */
public enum Transition {
  /** A lock gained a fat lock or a queue. */
  INFLATION,
  /** A lock lost its fat lock or its queue. */
  DEFLATION,
  /** A reservation was taken from its owner. */
  REVOCATION,
  /** A Bacon bit lock was passed straight to the first thread in its queue. */
  HAND_OFF,
  /** A TO-lock was acquired by a thread shift. */
  THREAD_SHIFT,
  /** A thread set the fail flag of a TO-lock. */
  COLLISION,
  /** A TO-lock was acquired by a flag reset. */
  FLAG_RESET,
  /** The phase-2 check of a TO-lock found a thread in phase 2, and has to look again. */
  PHASE_2_RETRY
}
