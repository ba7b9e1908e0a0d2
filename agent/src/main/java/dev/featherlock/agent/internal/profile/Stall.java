package dev.featherlock.agent.internal.profile;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One lock that threads are waiting for now.
 *
 * @param holder null if none is known, as for a lock that readers hold
 * @param threads how many wait
 * @param waiters the longest first; perhaps not all
 * @param deadlock whether the holder waits, by way of others, for one of these threads
 */
public record Stall(
    String label, @Nullable Party holder, int threads, List<Party> waiters, boolean deadlock) {
  /**
   * A thread.
   *
   * @param nanos how long it has waited; zero for a holder
   * @param stack from the top; empty if it was not taken
   */
  public record Party(String name, long id, long nanos, List<String> stack) {}

  public long longestNanos() {
    return waiters.get(0).nanos();
  }
}
