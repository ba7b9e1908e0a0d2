package dev.featherlock.runtime.internal.metrics;

import dev.featherlock.runtime.internal.config.Settings;
import dev.featherlock.runtime.internal.storage.Family;
import dev.featherlock.runtime.internal.storage.Site;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Hears what locks do. This class is the version that does nothing.
 *
 * <p>No method may throw, not even when stack or heap run out: most are called with a lock held
 * that no handler covers yet. The call itself can still overflow the stack, as can {@link
 * #acquired} and {@link #acquiredAgain}, which are inlined into every site. A caller that holds a
 * lock catches {@code VirtualMachineError} for that: with a full heap, an overflow may arrive as an
 * {@code OutOfMemoryError}.
 *
 * <p>For the same reason a virtual thread is pinned wherever it enters one of the meter's monitors.
 */
public class Meter {
  /** Whether anything is counted. Callers test it before they do work that only a meter needs. */
  public static final boolean ENABLED = Settings.measuring();

  /** The meter in use. */
  @SuppressWarnings("ClassInitializationDeadlock") // The subclass is reached only from here.
  public static final Meter INSTANCE = ENABLED ? CountingMeter.create() : new Meter();

  protected Meter() {}

  /** The current thread has acquired a Featherlock by the given {@link Path}, and holds it. */
  public void acquired(Site site, Object lock, Object holder, Family family, int path) {}

  /** The same, where the last holder is known to be this thread or none. */
  public void acquiredAgain(Site site, Object lock, Object holder, Family family, int path) {}

  /**
   * The current thread is about to wait for a Featherlock. Returns what {@link #unblocked} needs.
   */
  public @Nullable Object blocking(
      Site site, Object lock, Object holder, Family family, Holders holders) {
    return null;
  }

  /** The current thread has stopped waiting. Returns how long it did. */
  public long unblocked(@Nullable Object blocking, boolean acquired) {
    return 0;
  }

  /** The acquisition that was just reported as contended took this long. */
  public void blocked(Site site, Object lock, long nanos) {}

  /**
   * The current thread is about to release a Featherlock by the slow path, or in order to wait.
   * Returns what {@link #resumed} needs.
   */
  public long releasing(Object lock, Object holder, Family family) {
    return 0;
  }

  /** The current thread is back from {@code Object.wait} on a Featherlock. */
  public void resumed(Object holder, Family family, long released) {}

  /** The object, whose JVM monitor the current thread holds, has changed locks. */
  public void moved(Object lock, Object holder, Family family, boolean toJvm) {}

  /**
   * The current thread has had to get one of the object's locks in order to move it to the other.
   * It said so with {@link #arrivingAtJvmMonitor}, or else with {@link #blocking}.
   */
  public void detoured(@Nullable Object blocking) {}

  /** How long the current thread has waited in such detours since its last acquisition. */
  public long takeDetours() {
    return 0;
  }

  /** The monitor that the current thread last arrived at has turned out not to be the lock. */
  public void turnedAway() {}

  /** The current thread, which may hold its Featherlock, is about to enter an object's monitor. */
  public void arrivingAtJvmMonitor(Site site, Object lock, boolean holdsFeatherlock) {}

  /** The current thread has entered the JVM monitor that it last arrived at. */
  public void enteredJvmMonitor(Site site, Object lock) {}

  /** The current thread has entered a method that is still synchronized, without arriving. */
  public void enteredSynchronizedMethod(Site site, Object lock) {}

  /** The current thread is about to exit the object's JVM monitor. Some exits go unreported. */
  public void leavingJvmMonitor(Site site, Object lock) {}

  /** The current thread is about to give up the object's JVM monitor in {@code Object.wait}. */
  public void waitingInJvmMonitor(Object lock) {}

  /** The current thread is back from {@code Object.wait} on a lock of either sort, and holds it. */
  public void waited(Object lock, long nanos, boolean inJvmMonitor) {}

  /** A reservation was taken from its owner. */
  public void revoked(Object holder) {}

  /** A lock gained a queue or a fat lock. */
  public void inflated(Object holder) {}

  /** A lock lost its queue or its fat lock. */
  public void deflated(Object holder) {}

  /** The labels under which anything has been counted. */
  List<Label> labels() {
    return List.of();
  }
}
