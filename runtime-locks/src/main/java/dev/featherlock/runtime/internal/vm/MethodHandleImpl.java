package dev.featherlock.runtime.internal.vm;

/**
 * Stands in for {@code java.lang.invoke.MethodHandleImpl}, which is private to its package. The
 * build points every use of this class at that one.
 */
final class MethodHandleImpl {
  private MethodHandleImpl() {}

  /** C2 replaces a call with a constant argument by {@code true}. Everywhere else it is false. */
  static boolean isCompileConstant(Object argument) {
    return false;
  }
}
