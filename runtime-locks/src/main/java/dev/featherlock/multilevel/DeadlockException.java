package dev.featherlock.multilevel;

/**
 * Thrown in place of a wait that could never end, because the threads it would wait for are waiting
 * for the caller. The caller holds exactly what it held before the call. It should release that,
 * which lets the others go on, and then try again.
 */
public final class DeadlockException extends IllegalStateException {
  private static final long serialVersionUID = 1L;

  DeadlockException(String message) {
    super(message);
  }
}
