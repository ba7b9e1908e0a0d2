package dev.featherlock.runtime.internal.events;

import dev.featherlock.runtime.internal.config.Settings;

/**
 * The listener in use. The JIT treats both fields as constants, so an empty method costs nothing.
 */
public final class Events {
  /** Whether locks are measured. Callers test it before work that only the profiler needs. */
  public static final boolean MEASURING = Settings.measuring();

  public static final LockListener LISTENER =
      LockListener.installed != null ? LockListener.installed : new FlightEvents();

  private Events() {}
}
