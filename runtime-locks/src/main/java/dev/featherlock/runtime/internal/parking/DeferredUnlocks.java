package dev.featherlock.runtime.internal.parking;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.Memory;
import java.util.function.Consumer;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;
import org.jspecify.annotations.Nullable;

/**
 * Unlocks that are still to be made, because the stack had no room for the call that makes them.
 *
 * <p>The JVM unlocks a monitor without using stack. A rewritten method needs a call, and a frame
 * that was compiled on entry may be interpreted, and larger, on exit. When that call overflows, the
 * method writes the locked object into the {@link #NEXT} blank node of a list, with bytecode that
 * neither calls nor allocates. Whoever next takes a slow path, or looks at a lock for a blocked
 * thread, {@linkplain #drain drains} the list and makes the unlock on that method's behalf.
 *
 * <p>The interpreter checks the stack once more just after a {@code monitorenter}. So the method
 * enters the monitor of {@link #NEXT}, throws at once, and writes the node in a {@code finally}
 * that either error reaches.
 *
 * <p>An unlock counts as pending until it is complete, and a thread checks for pending unlocks
 * before it touches a lock again. So it never mistakes a lock that another thread is releasing for
 * one that it still holds.
 */
public final class DeferredUnlocks {
  // A node is an Object[] with these elements. Rewritten code knows the first two.

  /** The locked object, or its lock record. */
  public static final int LOCK = 0;

  /** The node that comes after this one. */
  public static final int LINK = 1;

  /** Null for a plain unlock, and otherwise the {@link Rollback} to perform. */
  public static final int ROLLBACK = 2;

  /** The thread whose acquisition is rolled back, if the rollback needs to know. */
  public static final int THREAD = 3;

  /**
   * A thread defers unlocks only in the last kilobyte or two of its stack, and drains the list as
   * soon as it has unwound further. Drained nodes are used again.
   */
  private static final int NODES = 4096;

  /** The very first node. It is not used again, so it shows whether anything was ever deferred. */
  @SuppressWarnings("MutablePublicArray") // Compared, and never written, outside this class.
  public static final @Nullable Object[] FIRST = new Object[THREAD + 1];

  /** Element 0 is the first blank node. The JVM monitor of this array guards all nodes. */
  @SuppressWarnings("MutablePublicArray") // Rewritten code can only use fields and arrays here.
  public static final @Nullable Object[][] NEXT = {FIRST};

  private static @Nullable Object[] oldestPending = FIRST;
  private static @Nullable Object[] lastBlank = FIRST;

  /** Equal to the first blank node while nothing is pending; null once fast paths are closed. */
  private static volatile @Nullable Object drainedUpTo = FIRST;

  private static @Nullable Consumer<Object> releaser;

  static {
    for (int i = 1; i < NODES; i++) {
      Object[] blank = new Object[THREAD + 1];
      lastBlank[LINK] = blank;
      lastBlank = blank;
    }
  }

  private DeferredUnlocks() {}

  /** Takes back an acquisition of several steps that overflowed the stack between two of them. */
  public interface Rollback {
    /**
     * Takes one step, and returns what is left to do, if anything. Throws only before any effect.
     */
    @Nullable Rollback step(Object record, @Nullable Thread thread);
  }

  /** Says how to make an unlock. That action must throw only before it has any effect. */
  public static void releaseWith(Consumer<Object> release) {
    releaser = release;
  }

  /** Whether any unlock is pending. */
  @ForceInline
  public static boolean exist() {
    // The volatile load pairs with the store in unlockOldest: whoever sees none pending sees them
    // made.
    Object next = UNSAFE.getReferenceAcquire(NEXT, Memory.REFERENCE_BASE);
    return next != FIRST && next != drainedUpTo;
  }

  /** Makes an unlock seem pending for ever, which closes every fast path but a reservation's. */
  public static void closeFastPaths() {
    synchronized (NEXT) {
      if (drainedUpTo != null) {
        drainedUpTo = null;
        addEmpty();
      }
    }
  }

  /**
   * Adds a node that unlocks nothing. The caller holds the monitor of {@link #NEXT}. Until it
   * releases that, any thread that comes to a lock which it seems to hold already must wait.
   */
  @SuppressWarnings("NullAway") // A blank node has a successor.
  static void addEmpty() {
    NEXT[0] = (Object[]) NEXT[0][LINK];
  }

  /** Makes all pending unlocks, if there are any. */
  @ForceInline
  public static void drain() {
    if (exist()) {
      unlockAll();
    }
  }

  @DontInline
  private static void unlockAll() {
    Carriers.pin();
    try {
      synchronized (NEXT) {
        while (oldestPending != NEXT[0]) {
          unlockOldest();
        }
      }
    } finally {
      Carriers.unpin();
    }
  }

  /** No call follows the last step of the unlock, so no error can have it made twice. */
  @SuppressWarnings("NullAway") // A node that is in use has a successor.
  private static void unlockOldest() {
    @Nullable Object[] node = oldestPending;
    Object lock = node[LOCK];
    if (node[ROLLBACK] != null) {
      while (node[ROLLBACK] instanceof Rollback rollback) {
        node[ROLLBACK] = rollback.step(lock, (Thread) node[THREAD]);
      }
    } else if (lock != null && releaser != null) {
      releaser.accept(lock);
    }
    oldestPending = (Object[]) node[LINK];
    if (drainedUpTo != null) {
      drainedUpTo = oldestPending;
    }
    node[LOCK] = null;
    node[LINK] = null;
    node[THREAD] = null;
    if (node != FIRST) {
      lastBlank[LINK] = node;
      lastBlank = node;
    }
  }
}
