package dev.featherlock.runtime.internal.config;

import java.lang.reflect.Method;

/** What the hooks in the JDK need from the class rewriter. */
public interface ClassSupport {
  /**
   * Rewrites a hidden class, which the JVM shows to no transformer. It throws only for lack of heap
   * or stack, and so fails the definition.
   */
  byte[] rewriteHidden(ClassLoader loader, byte[] classFile);

  /**
   * Hears that the JVM is about to publish a class that is neither hidden nor the boot loader's. It
   * throws only for lack of heap or stack, and so fails the definition.
   */
  void confirmDefinition(Class<?> type);

  /**
   * Follows a loader's {@code defineClass}, and returns whether that loader has got rewritten code
   * since the last call.
   */
  boolean afterDefinition(ClassLoader loader);

  /**
   * Comes before an agent has classes redefined, and returns what to give {@link
   * #afterRedefinition}.
   *
   * @param classes each a {@code Class} or a {@code ClassDefinition}
   */
  Object beforeRedefinition(Object[] classes);

  /** Follows a redefinition that has succeeded. */
  void afterRedefinition(Object redefinition);

  /** What to throw for a redefinition that the JVM has refused, perhaps at the agent's wish. */
  Throwable causeOfRefusal(ClassFormatError refusal);

  /** Comes before a platform thread starts, on the thread that starts it. */
  void beforeStart(Thread thread);

  /** Whether the rewriter took the {@code synchronized} modifier from this method. */
  boolean wasSynchronized(Method method);
}
