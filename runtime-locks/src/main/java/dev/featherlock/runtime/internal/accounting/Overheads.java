package dev.featherlock.runtime.internal.accounting;

import java.util.concurrent.atomic.AtomicLong;

/** The nanoseconds that the application's threads have spent on the agent's own work. */
public final class Overheads {
  /** The time spent before {@code main}. */
  public static final AtomicLong STARTING = new AtomicLong();

  /** The time spent on examining and rewriting classes, once {@code main} has begun. */
  public static final AtomicLong REWRITING = new AtomicLong();

  /** The time spent on waiting for the owners of reservations. */
  public static final AtomicLong HANDSHAKES = new AtomicLong();

  private Overheads() {}
}
