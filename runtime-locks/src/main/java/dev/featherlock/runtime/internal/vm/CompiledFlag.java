package dev.featherlock.runtime.internal.vm;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.invoke.MutableCallSite;
import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Stable;

/**
 * A flag that compiled code treats as a constant. When the flag changes, that code is deoptimised,
 * as HotSpot does when the target of a call site changes. The targets here are only compared, and
 * never called.
 */
public final class CompiledFlag {
  private static final MethodHandle OFF = newHandle();
  private static final MethodHandle ON = newHandle();

  static {
    // Initialises the JDK's classes for this now, and not inside a lock.
    new CompiledFlag().set(true);
  }

  @Stable private final MutableCallSite site = new MutableCallSite(OFF);

  /** Returns the flag. This is only a hint, since another thread's change may be seen late. */
  @ForceInline
  public boolean isOn() {
    return site.getTarget() == ON;
  }

  /**
   * Sets the flag. This is slow: it stops every thread, and has every method that read the flag
   * compiled again.
   */
  public void set(boolean on) {
    site.setTarget(on ? ON : OFF);
  }

  private static MethodHandle newHandle() {
    try {
      return MethodHandles.publicLookup()
          .findStatic(Thread.class, "onSpinWait", MethodType.methodType(void.class));
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("This JDK has no Thread.onSpinWait", e);
    }
  }
}
