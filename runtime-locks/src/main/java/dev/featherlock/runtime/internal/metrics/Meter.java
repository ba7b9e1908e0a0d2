package dev.featherlock.runtime.internal.metrics;

import dev.featherlock.runtime.internal.config.Settings;
import dev.featherlock.runtime.internal.storage.Family;
import dev.featherlock.runtime.internal.storage.Site;
import java.util.List;

/**
 * Hears what locks do. This class is the version that does nothing.
 *
 * <p>No method may throw, not even when stack or heap run out: most are called with a lock held
 * that no handler covers yet.
 */
public class Meter {
  /** Whether anything is counted. Callers test it before they do work that only a meter needs. */
  public static final boolean ENABLED = Settings.measuring();

  /** The meter in use. */
  public static final Meter INSTANCE = ENABLED ? CountingMeter.create() : new Meter();

  protected Meter() {}

  /** The current thread has acquired a Featherlock by the given {@link Path}, and holds it. */
  public void acquired(Site site, Object lock, Object holder, Family family, int path) {}

  /** The acquisition that was just reported as contended took this long. */
  public void blocked(Site site, Object lock, long nanos) {}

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
