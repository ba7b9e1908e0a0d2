package dev.featherlock.agent.internal.threads;

import dev.featherlock.runtime.internal.vm.Threads;
import jdk.internal.access.SharedSecrets;

/** Makes threads that an application neither waits for nor counts among its own. */
public final class Daemons {
  /** The JDK has ten slots for its own shutdown hooks, and runs the application's in the second. */
  public enum Exit {
    PATTERNS(5),
    REPORT(6),
    ENDPOINT(7),
    CACHE(8),
    GAPS(9);

    private final int slot;

    Exit(int slot) {
      this.slot = slot;
    }
  }

  private Daemons() {}

  /** Runs a task after the application's shutdown hooks; or among them, if its slot is taken. */
  public static void atExit(Exit when, Runnable task) {
    try {
      SharedSecrets.getJavaLangAccess().registerShutdownHook(when.slot, true, task);
    } catch (InternalError taken) {
      Runtime.getRuntime().addShutdownHook(create("exit", task));
    }
  }

  /**
   * Returns a thread that has not been started. It is in the root group, so {@code
   * Thread.activeCount} does not count it, and libraries that run on it find none of the
   * application's resources.
   */
  public static Thread create(String name, Runnable task) {
    Thread thread = new Thread(Threads.rootGroup(), task, "featherlock-" + name, 0, false);
    thread.setDaemon(true);
    thread.setContextClassLoader(Daemons.class.getClassLoader());
    return thread;
  }

  /** Whether the shutdown hooks have been started. */
  public static boolean isExiting() {
    try {
      Runtime.getRuntime().removeShutdownHook(Thread.currentThread());
      return false;
    } catch (IllegalStateException exiting) {
      return true;
    }
  }
}
