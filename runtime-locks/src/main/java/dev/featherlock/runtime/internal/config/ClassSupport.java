package dev.featherlock.runtime.internal.config;

import java.lang.reflect.Method;

/** What the hooks in the JDK need from the class rewriter. */
public interface ClassSupport {
  /** Rewrites a hidden class, which the JVM shows to no transformer. Never throws. */
  byte[] rewriteHidden(ClassLoader loader, byte[] classFile);

  /** Whether the rewriter took the {@code synchronized} modifier from this method. */
  boolean wasSynchronized(Method method);
}
