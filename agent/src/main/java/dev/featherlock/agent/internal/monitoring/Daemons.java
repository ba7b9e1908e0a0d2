package dev.featherlock.agent.internal.monitoring;

/** Makes threads that an application neither waits for nor counts among its own. */
public final class Daemons {
  private Daemons() {}

  /**
   * A thread that has not been started. It is in the root group, out of sight of {@code
   * Thread.activeCount}, and the libraries on it find none of the application's resources.
   */
  public static Thread create(String name, Runnable task) {
    ThreadGroup root = Thread.currentThread().getThreadGroup();
    while (root.getParent() != null) {
      root = root.getParent();
    }
    Thread thread = new Thread(root, task, "featherlock-" + name, 0, false);
    thread.setDaemon(true);
    thread.setContextClassLoader(Daemons.class.getClassLoader());
    return thread;
  }
}
