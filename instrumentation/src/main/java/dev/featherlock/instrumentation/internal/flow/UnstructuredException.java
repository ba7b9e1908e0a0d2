package dev.featherlock.instrumentation.internal.flow;

/** A method's locking could not be proved structured. The message says why. */
public final class UnstructuredException extends Exception {
  private static final long serialVersionUID = 1;

  public UnstructuredException(String why) {
    super(why, null, false, false);
  }
}
