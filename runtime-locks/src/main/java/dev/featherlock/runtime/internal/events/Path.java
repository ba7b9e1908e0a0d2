package dev.featherlock.runtime.internal.events;

/** How an acquisition was served. These are ints so that compiled code can fold tests of them. */
public final class Path {
  /** No acquisition: another thread holds the lock, or a fast path does not apply. */
  public static final int NONE = -1;

  /** By the thread that the lock is reserved for, on the algorithm's owner path. */
  public static final int RESERVED = 0;

  /** With an atomic instruction, and without waiting for a holder. */
  public static final int ATOMIC = 1;

  /** By a thread that held the lock already. */
  public static final int NESTED = 2;

  /** After waiting for another holder. */
  public static final int CONTENDED = 3;

  /** By the JVM's monitor, neither nested nor contended. */
  public static final int JVM = 4;

  private Path() {}
}
