package dev.featherlock.runtime.internal.events;

import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.storage.Site;
import org.jspecify.annotations.Nullable;

/**
 * Tells the flight recorder of threads that block on the agent's locks, which the JVM knows nothing
 * of. This is the listener unless locks are measured, and the profiler's listener extends it.
 */
public class FlightEvents extends LockListener {
  /** Null until the application, or the option {@code jfr=on}, has started the recorder. */
  public static volatile @Nullable Emitter emitter;

  /** Makes the events. It is apart because the runtime may not load a class of {@code jdk.jfr}. */
  public interface Emitter {
    /** Returns an event that has begun; or null if no recording wants one, or the heap is full. */
    @Nullable Object begin(long holderId);

    /** Ends the event, and commits it if it is long enough. */
    void end(Object event, Object lock);
  }

  protected FlightEvents() {}

  @Override
  public @Nullable Object blocking(
      Site site, Object lock, Object record, Domain domain, HolderLookup holders) {
    Emitter current = emitter;
    return current == null ? null : current.begin(holders.holderId(record, domain));
  }

  @Override
  public void unblocked(Object event, Object lock, boolean acquired) {
    Emitter current = emitter;
    try {
      if (current != null) {
        current.end(event, lock);
      }
    } catch (RuntimeException | LinkageError unrecorded) {
      // The application must not hear of it.
    }
  }
}
