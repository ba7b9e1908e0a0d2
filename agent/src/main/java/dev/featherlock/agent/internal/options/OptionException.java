package dev.featherlock.agent.internal.options;

/** An option or a value is not valid. The message is for the user, and says what is valid. */
public final class OptionException extends Exception {
  private static final long serialVersionUID = 1;

  OptionException(String message) {
    super(message);
  }
}
