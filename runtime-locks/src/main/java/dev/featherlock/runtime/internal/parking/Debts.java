package dev.featherlock.runtime.internal.parking;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.vm.Carriers;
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
 * method writes the locked object into the {@link #NEXT} blank record, with bytecode that neither
 * calls nor allocates. Whoever next takes a slow path, or looks after a blocked thread, makes the
 * release on the debtor's behalf.
 *
 * <p>The interpreter checks the stack once more just after a {@code monitorenter}. So a debtor
 * enters the monitor of {@link #NEXT}, throws at once, and records the debt in a {@code finally}
 * that either error reaches.
 *
 * <p>A debt counts as unpaid until its release is complete, and the debtor checks for unpaid debts
 * before it touches a lock again. So it never mistakes a lock that somebody is releasing for one
 * that it still holds.
 */
public final class Debts {
  // A record is an Object[] with these elements. Rewritten code knows the first two.
  /** The locked object, or its holder. */
  public static final int LOCK = 0;

  /** The record that comes after this one. */
  public static final int LINK = 1;

  /** Null for a plain release; otherwise the {@link Retreat} that is owed. */
  public static final int RETREAT = 2;

  /** The thread that owes a retreat, if the retreat needs to know. */
  public static final int DEBTOR = 3;

  /**
   * A thread runs up debts only in the last kilobyte or two of its stack, and pays everybody's as
   * soon as it has unwound further. Paid records are used again.
   */
  private static final int RECORDS = 4096;

  /** The record of the very first debt. It is not used again. */
  @SuppressWarnings("MutablePublicArray") // Compared, and never written, outside this class.
  public static final @Nullable Object[] FIRST = new Object[DEBTOR + 1];

  /** Element 0 is the first blank record. The JVM monitor of this array guards all records. */
  @SuppressWarnings("MutablePublicArray") // Rewritten code can only use fields and arrays here.
  public static final @Nullable Object[][] NEXT = {FIRST};

  private static @Nullable Object[] oldestUnpaid = FIRST;
  private static @Nullable Object[] lastBlank = FIRST;

  /** Equal to the first blank record while nothing is owed; null once the fast paths are closed. */
  private static volatile @Nullable Object paidUpTo = FIRST;

  private static @Nullable Consumer<Object> releaser;

  static {
    for (int i = 1; i < RECORDS; i++) {
      Object[] blank = new Object[DEBTOR + 1];
      lastBlank[LINK] = blank;
      lastBlank = blank;
    }
  }

  private Debts() {}

  /** Takes back an acquisition of several steps that overflowed the stack between two of them. */
  public interface Retreat {
    /**
     * Takes one step, and returns what is left to do, if anything. Throws only before any effect.
     */
    @Nullable Retreat step(Object holder, @Nullable Thread debtor);
  }

  /** Says how to release a debt's lock. It must throw only before it has any effect. */
  public static void payWith(Consumer<Object> release) {
    releaser = release;
  }

  @ForceInline
  public static boolean exist() {
    // The volatile load pairs with the store in pay: no debt seen means that its release is seen.
    Object next = UNSAFE.getReferenceAcquire(NEXT, Memory.REFERENCE_BASE);
    return next != FIRST && next != paidUpTo;
  }

  /** Makes it seem that a debt is never paid, which closes every fast path but a reservation's. */
  public static void closeFastPaths() {
    synchronized (NEXT) {
      if (paidUpTo != null) {
        paidUpTo = null;
        addEmpty();
      }
    }
  }

  /**
   * Adds a debt of nothing. The caller holds the monitor of {@link #NEXT}, and until it lets go, a
   * thread that comes to a lock which it seems to hold already must wait.
   */
  @SuppressWarnings("NullAway") // A blank record has a successor.
  static void addEmpty() {
    NEXT[0] = (Object[]) NEXT[0][LINK];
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
    Carriers.pin();
    try {
      synchronized (NEXT) {
        while (oldestUnpaid != NEXT[0]) {
          payOldest();
        }
      }
    } finally {
      Carriers.unpin();
    }
  }

  /** No call follows the last step of a payment, so a debt is never paid twice. */
  @SuppressWarnings("NullAway") // A record that is in use has a successor.
  private static void payOldest() {
    @Nullable Object[] debt = oldestUnpaid;
    Object lock = debt[LOCK];
    if (debt[RETREAT] != null) {
      while (debt[RETREAT] instanceof Retreat retreat) {
        debt[RETREAT] = retreat.step(lock, (Thread) debt[DEBTOR]);
      }
    } else if (lock != null && releaser != null) {
      releaser.accept(lock);
    }
    oldestUnpaid = (Object[]) debt[LINK];
    if (paidUpTo != null) {
      paidUpTo = oldestUnpaid;
    }
    debt[LOCK] = null;
    debt[LINK] = null;
    debt[DEBTOR] = null;
    if (debt != FIRST) {
      lastBlank[LINK] = debt;
      lastBlank = debt;
    }
  }
}
