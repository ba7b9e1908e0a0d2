package dev.featherlock.runtime.internal.parking;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.vm.Memory;
import java.util.function.Consumer;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;
import org.jspecify.annotations.Nullable;

/**
 * Releases that are owed, because the stack had no room for the call that would have made them.
 *
 * <p>The JVM unlocks a monitor without using stack; a rewritten method needs a call, and a frame
 * that was compiled on entry may be interpreted, and larger, on exit. When that call overflows, the
 * method pushes the locked object on {@link #LIST} with bytecode that calls nothing. Whoever next
 * takes a slow path, or has been blocked for a while, makes the release on the debtor's behalf.
 *
 * <p>The interpreter checks the stack once more just after a {@code monitorenter}. So a debtor
 * enters the list's monitor, throws at once, and records the debt in a {@code finally} that either
 * error reaches.
 *
 * <p>A debt leaves the list only after it is paid, and the debtor checks the list before it touches
 * a lock again. So it never mistakes a lock that somebody is releasing for one that it still holds.
 */
public final class Debts {
  /**
   * Element 0 is the first debt, and is null only until there has been one. A debt is {@code
   * {locked object or its holder, next debt}}. The JVM monitor of this array guards changes.
   */
  @SuppressWarnings("MutablePublicArray") // Rewritten code can only use fields and arrays here.
  public static final @Nullable Object[] LIST = new Object[1];

  private static final Object ALL_PAID = new Object();

  private static @Nullable Consumer<Object> releaser;

  private Debts() {}

  /**
   * Takes back an acquisition of several steps that overflowed the stack between two of them. Its
   * debt is {@code {holder, next debt, retreat, notes}}.
   */
  public interface Retreat {
    /** If this throws it is called again, so it must keep the notes up to date. */
    void retreat(Object holder, long[] notes);
  }

  /** Says how to release a debt's lock. It must throw only before it has any effect. */
  public static void payWith(Consumer<Object> release) {
    releaser = release;
  }

  @ForceInline
  public static boolean exist() {
    // Pairs with the release in pay: no debt seen means that its release is seen.
    Object first = UNSAFE.getReferenceAcquire(LIST, Memory.REFERENCE_BASE);
    return first != null && first != ALL_PAID;
  }

  /** Leaves a debt that is never paid, which closes every fast path but that of a reservation. */
  public static void closeFastPaths() {
    synchronized (LIST) {
      pay();
      LIST[0] = Debts.class;
    }
  }

  /** Pays all debts, if there are any. */
  @ForceInline
  public static void settle() {
    if (exist()) {
      pay();
    }
  }

  @DontInline
  private static void pay() {
    synchronized (LIST) {
      while (LIST[0] instanceof Object[] first) {
        @Nullable Object[] debt = first;
        Object holder = debt[0];
        if (holder != null) {
          if (debt.length > 2
              && debt[2] instanceof Retreat steps
              && debt[3] instanceof long[] notes) {
            steps.retreat(holder, notes);
          } else if (releaser != null) {
            releaser.accept(holder);
          }
          // The next call can overflow too, and the debt must not be paid twice.
          debt[0] = null;
        }
        // Pairs with the acquire in exist.
        UNSAFE.putReferenceRelease(
            LIST, Memory.REFERENCE_BASE, debt[1] == null ? ALL_PAID : debt[1]);
      }
    }
  }
}
