package dev.featherlock.runtime.internal.accounting;

import java.util.concurrent.atomic.AtomicLong;

/** The nanoseconds that the application's threads have spent on the agent's own work. */
public final class Overheads {
  /** Before {@code main}. */
  public static final AtomicLong STARTING = new AtomicLong();

  /** Looking at classes and rewriting them, after that. */
  public static final AtomicLong REWRITING = new AtomicLong();

  /** Waiting for the owners of reservations. */
  public static final AtomicLong HANDSHAKES = new AtomicLong();

  private Overheads() {}
}
