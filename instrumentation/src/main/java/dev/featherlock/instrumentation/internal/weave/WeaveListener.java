package dev.featherlock.instrumentation.internal.weave;

/** Is told the outcome for each class. Class names are binary names. */
public interface WeaveListener {
  /** An application class was changed. */
  void rewritten(String className);

  /** An application class needed no change. */
  void leftAlone(String className);

  /** A method could not be restructured, and its blocks keep the JVM's monitors. */
  void fellBack(String className, String method, String why);

  /**
   * Rewriting a class went wrong.
   *
   * @param unguarded whether the class has locking code that now ignores the agent's locks; if so,
   *     no object may stay taken over
   */
  void failed(String className, Throwable cause, boolean unguarded);
}
