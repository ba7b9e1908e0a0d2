package dev.featherlock.agent.internal.startup;

import dev.featherlock.agent.internal.options.Log;

/** Times the steps before {@code main}, for the debug log. */
final class Phases {
  private final StringBuilder times = new StringBuilder("microseconds before main:");
  private final long start = System.nanoTime();
  private long last = start;

  /** Notes that the named step has just ended. */
  void ended(String step) {
    long now = System.nanoTime();
    times.append(' ').append(step).append('=').append((now - last) / 1_000);
    last = now;
  }

  /** Logs the times, and returns their total in nanoseconds. */
  long log(Log log) {
    log.debug(times.toString());
    return last - start;
  }
}
