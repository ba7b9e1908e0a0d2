package dev.featherlock.runtime.internal.storage;

import jdk.internal.vm.annotation.ForceInline;
import org.jspecify.annotations.Nullable;

/**
 * Whether the constructors of a class with lock fields may take their objects over.
 *
 * <p>A constructor must do that before it calls its superclass's, which may lock or publish the
 * object; and until then it cannot ask which class the object has. So births are open only while
 * <em>every</em> subclass may leave the JVM's monitor. The rewriter bars them before the JVM
 * defines one that may not.
 */
public final class Births {
  private volatile @Nullable Family family;
  private boolean barred;

  Births() {}

  /** The family of the class, if births are open. */
  @ForceInline
  public @Nullable Family family() {
    return family;
  }

  /** Comes when an instance is first locked, so a class that is never locked reserves nothing. */
  synchronized void open(Family opened) {
    family = barred ? null : opened;
  }

  /** Closes births for good. */
  synchronized void bar() {
    barred = true;
    family = null;
  }
}
