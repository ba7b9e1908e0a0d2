package dev.featherlock.runtime.internal.vm;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import jdk.internal.vm.annotation.ForceInline;

/**
 * The check and the store by which an owner uses its reservation, with no fence and no safepoint
 * between the two. So once a {@link Handshake} has stopped the owner at a safepoint, the owner has
 * either made its store or has yet to make its check.
 *
 * <p>C2 compiles each method to straight-line code, which has no safepoint. The interpreter and C1
 * can stop between any two calls, so there the word is changed by a compare-and-swap, which fails
 * if the check has gone stale. Compiled code that is deoptimised after the check takes that way
 * too.
 *
 * <p>The question of which compiler is at work must be asked in these very methods. C2 may inline a
 * helper late, after it has placed an uncommon trap on the branch, and the interpreter would then
 * go on with C2's answer. Only {@code java.lang.invoke} may ask it, so the build moves this class
 * there.
 */
public final class OwnerStores {
  static {
    // C2 would place an uncommon trap between the check and the store at a class that is not
    // initialised.
    boolean unused = MethodHandleImpl.isCompileConstant(Threads.ID);
  }

  private OwnerStores() {}

  /**
   * Replaces a reserved word by the current thread's id, if it is the sum of that id and an epoch.
   *
   * @param word what the caller has loaded from the offset
   * @param self the current thread's id
   */
  @ForceInline
  public static boolean holdInEpoch(
      Object record, long offset, long word, long self, Object epochBase, long epochOffset) {
    // The load is opaque because C2 may lift a volatile field's load above an earlier safepoint,
    // but not an opaque one.
    if (word != UNSAFE.getLongOpaque(epochBase, epochOffset) + self) {
      return false;
    }
    if (!MethodHandleImpl.isCompileConstant(UNSAFE)) {
      return UNSAFE.compareAndSetLong(record, offset, word, self);
    }
    // The id is loaded again, past the opaque load's barrier, so that C2 sees a nested entry
    // compare the very same value.
    UNSAFE.putLong(record, offset, UNSAFE.getLong(Thread.currentThread(), Threads.ID));
    return true;
  }

  /** Replaces the word that the caller has loaded, with release order, unless a flag is set. */
  @ForceInline
  public static boolean storeUnlessFlagged(
      Object record, long offset, long word, long next, long flagsOffset) {
    if (UNSAFE.getIntOpaque(record, flagsOffset) != 0) {
      return false;
    }
    if (!MethodHandleImpl.isCompileConstant(UNSAFE)) {
      return UNSAFE.compareAndSetLong(record, offset, word, next);
    }
    UNSAFE.putLongRelease(record, offset, next);
    return true;
  }
}
