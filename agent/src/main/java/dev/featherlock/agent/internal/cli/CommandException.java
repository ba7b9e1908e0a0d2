package dev.featherlock.agent.internal.cli;

/** A command could not be carried out. The message is one line for the user. */
final class CommandException extends Exception {
  static final int FAILED = 1;
  static final int MISUSED = 2;

  private static final long serialVersionUID = 1;

  final int exitCode;

  CommandException(String message) {
    this(message, FAILED);
  }

  CommandException(String message, int exitCode) {
    super(message);
    this.exitCode = exitCode;
  }
}
