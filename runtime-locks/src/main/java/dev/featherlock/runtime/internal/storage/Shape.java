package dev.featherlock.runtime.internal.storage;

import org.jspecify.annotations.Nullable;

/**
 * A site's way from an operand to its lock. Compiled code holds a settled site's shape as a
 * constant, so it binds these calls and inlines only that shape's few instructions.
 */
public abstract class Shape {
  protected Shape() {}

  /**
   * Issues a ticket for the JVM's monitor.
   *
   * @param choosing whether the site can use either lock
   */
  public abstract int ticket(Object lock, boolean choosing);

  /** Checks, with the JVM's monitor held, that it is the object's lock. */
  public abstract boolean confirm(Object lock, int ticket);

  /** Acquires the algorithm's lock and returns a token, or null to use the JVM's monitor. */
  public abstract @Nullable Object enter(Object lock);

  /** Undoes the {@link #enter} that returned the token. */
  public abstract void exit(Object lock, Object token);
}
