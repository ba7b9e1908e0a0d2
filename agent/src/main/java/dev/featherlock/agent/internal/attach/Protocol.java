package dev.featherlock.agent.internal.attach;

/**
 * How the commands talk to the agent in another JVM. A request is the agent's arguments: options,
 * or {@link #DETACH}. The reply is one of that JVM's agent properties, which tools can read and the
 * application does not see.
 */
public final class Protocol {
  public static final String DETACH = "detach";

  /** The prefix that is put before the user's options. */
  public static final String OBSERVING = "algorithm=observe,";

  /** The property with the last reply: {@link #DONE} and lines for the user, or else one reason. */
  public static final String REPLY = "featherlock.reply";

  public static final String DONE = "done\n";
  public static final String NOT_ATTACHED = "Featherlock is not attached to it";
  public static final String ONLY_OBSERVES =
      "attach always has algorithm=observe, since loaded classes can't be given new locks safely;"
          + " for another algorithm start the JVM with -javaagent";

  private Protocol() {}
}
