package dev.featherlock.instrumentation.internal.eligibility;

/**
 * A fact about one class, leaving aside its superclasses, that affects whether its objects can be
 * taken over.
 */
public enum Trait {
  /** Belongs to the JDK, or to a loader of the JDK's. */
  JDK,
  /** An array, a hidden class, or a class that the agent has not seen as it was compiled. */
  OPAQUE,
  /** A JDK class whose code locks, waits or notifies. */
  JDK_LOCKING,
  /** A JDK class that applications cannot name, or cannot extend. */
  JDK_PRIVATE,
  /** Still has a synchronized instance method, which the JVM locks for. */
  SYNCHRONIZED_INSTANCE_METHOD,
  /** Still has a synchronized static method. */
  SYNCHRONIZED_STATIC_METHOD,
  /** Native code is given its instances, as receivers or arguments. */
  INSTANCES_REACH_NATIVE_CODE,
  /** Native code is given its {@code Class} object. */
  CLASS_REACHES_NATIVE_CODE,
  /** Was loaded before the agent, so a thread may still be running its code as it was compiled. */
  PREDATES_AGENT,
  /** Declares {@code clone()}. */
  DECLARES_CLONE,
  /** Declares {@code getState} or {@code getStackTrace}, which revocation calls on a thread. */
  DECLARES_THREAD_INSPECTOR,
  /** Is excluded by way of an interface. */
  IMPLEMENTS_EXCLUDED,
  /** Has been given lock fields. */
  LOCK_FIELDS
}
