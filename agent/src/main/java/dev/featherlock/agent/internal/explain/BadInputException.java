package dev.featherlock.agent.internal.explain;

/** An input is missing, damaged or too large. The message is one line for the user. */
public final class BadInputException extends Exception {
  private static final long serialVersionUID = 1;

  BadInputException(String where, String problem) {
    super(where + " " + problem);
  }
}
