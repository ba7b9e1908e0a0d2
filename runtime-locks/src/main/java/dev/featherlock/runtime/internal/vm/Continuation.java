package dev.featherlock.runtime.internal.vm;

/**
 * Stands in for {@code jdk.internal.vm.Continuation}, which JDK 17 cannot compile against. The
 * build points every use of this class at that one.
 */
final class Continuation {
  private Continuation() {}

  static void pin() {}

  static void unpin() {}
}
