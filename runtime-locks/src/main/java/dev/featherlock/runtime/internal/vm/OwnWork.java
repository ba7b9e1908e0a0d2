package dev.featherlock.runtime.internal.vm;

import java.security.AccessController;
import java.security.PrivilegedAction;
import org.jspecify.annotations.Nullable;

/**
 * Marks the time that the agent spends in the JDK on an application's thread. The hooks in the JDK
 * then keep it from the application's security manager, which could throw, block or take locks.
 */
public final class OwnWork {
  /** The mark is kept in an array, so that clearing it is no call and cannot overflow the stack. */
  private static final ThreadLocal<boolean[]> MARK = new ThreadLocal<>();

  private static volatile @Nullable ClassLoader agent;

  private OwnWork() {}

  /** Lets the classes of this loader call {@link #run}. Only the first call counts. */
  public static synchronized void trust(ClassLoader loader) {
    agent = agent == null ? loader : agent;
  }

  /** Runs an action of the agent's, which must call none of the application's code. */
  @SuppressWarnings("removal") // JDK 17 may run with a security manager.
  public static <T extends @Nullable Object> T run(PrivilegedAction<T> action) {
    ClassLoader author = action.getClass().getClassLoader();
    if (author != OwnWork.class.getClassLoader() && author != agent) {
      throw new SecurityException(action.getClass().getName() + " is not the agent's");
    }
    boolean[] mark = MARK.get();
    if (mark == null) {
      mark = new boolean[1];
      MARK.set(mark);
    }
    boolean outer = mark[0];
    mark[0] = true;
    try {
      // A few checks in the JDK do not go through the security manager.
      return AccessController.doPrivileged(action);
    } finally {
      mark[0] = outer;
    }
  }

  /** Whether the current thread is inside {@link #run}. */
  public static boolean isRunning() {
    boolean[] mark = MARK.get();
    return mark != null && mark[0];
  }
}
