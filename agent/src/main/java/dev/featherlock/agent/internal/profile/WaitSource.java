package dev.featherlock.agent.internal.profile;

import dev.featherlock.runtime.internal.profile.WaitRecorder;
import dev.featherlock.runtime.internal.snapshot.Blocked;
import java.util.List;

/**
 * A source of waits that needs the agent's attention from time to time. It reports what it finds to
 * the {@link WaitRecorder}. To add a source, implement this and list it in {@code
 * Profiler.sources}. Any thread may call these methods, and each does nothing by default.
 */
interface WaitSource {
  /** Loads what the first {@link #poll} would, on the sampling thread. It may be called again. */
  default void prepare() {}

  /** Starts the source, or starts it again after a failure, if that is due. */
  default void maintain() {}

  /**
   * Records the waits that have ended since the last call, without waiting for any. Returns the
   * threads that are blocked now, and that the recorder does not know of.
   */
  default List<Blocked> poll() {
    return List.of();
  }

  /**
   * Returns once waits that reach the source with a delay are recorded, for a scrape or a report.
   */
  default void flush() {}

  /** Undoes whatever the source has changed in the JVM. */
  default void stop() {}
}
