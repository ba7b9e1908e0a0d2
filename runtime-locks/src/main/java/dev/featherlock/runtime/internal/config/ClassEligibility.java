package dev.featherlock.runtime.internal.config;

/** Answers the runtime's questions about classes. Each is asked once per class, on a slow path. */
public interface ClassEligibility {
  /** The answer of {@link #constructorSite} for a class that was given no lock fields. */
  int NO_SITE = -1;

  /** Whether instances of exactly this class may leave the JVM's monitor. */
  boolean takesOverInstances(Class<?> type);

  /** The number of the site that the constructors of this class share, or {@link #NO_SITE}. */
  int constructorSite(Class<?> type);

  /** Whether the lock of this {@code Class} object may leave the JVM's monitor. */
  boolean takesOverClassLock(Class<?> type);

  /**
   * Whether a subclass of Thread surely has Thread's {@code getState} and {@code getStackTrace}.
   */
  boolean isInspectable(Class<?> thread);

  /** Whether {@code clone()}, looked up from this class, is the field-by-field one of Object. */
  boolean inheritsObjectClone(Class<?> type);
}
