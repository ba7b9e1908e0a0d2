package dev.featherlock.runtime.internal.algorithm;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.metrics.Path;
import dev.featherlock.runtime.internal.parking.Waiter;
import dev.featherlock.runtime.internal.storage.Family;
import dev.featherlock.runtime.internal.storage.LockKind;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.Threads;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Stable;

/**
 * Bacon, Konuru, Murthy and Serrano, "Thin Locks: Featherweight Synchronization for Java" (1998):
 * one compare-and-swap to lock and a store to unlock, until the lock inflates for good.
 */
final class ThinLock extends LockAlgorithm {
  /*
   * The word is SHAPE (1 bit), a count (8) and a thread id (40).
   *
   *   SHAPE  count    thread  state               leaves by
   *     0      0        0     free                anybody's compare-and-swap
   *     0   depth - 1  holder thin, held          the holder's store
   *     1      0        0     fat: see FatLock    never
   *
   * The invariant: only the holder writes a word that isn't free. So nesting and unlocking need no
   * atomic instruction, and a rival cannot inflate. It busy-waits until it gets the thin lock, and
   * inflates then, so that nobody busy-waits for this object again. A full count inflates too.
   *
   * A holder can sleep for ever, so the busy-wait goes from spinning to yielding to naps. No
   * release wakes a napping thread, but the thread that inflates wakes them all.
   *
   * The static methods are also the flat mode of TasukiLock. Their argument "free" is the free
   * word: bits that an enclosing lock keeps there for itself.
   */

  static final long SHAPE = 1L << 63;
  static final long THREAD = (1L << Threads.ID_BITS) - 1;
  static final long ONE = 1L << Threads.ID_BITS;
  static final long COUNT = 0xff * ONE;

  // What an attempt to unlock a flat word comes to.
  static final int FREED = 0;
  static final int STILL_HELD = 1;
  static final int IS_FAT = 2;

  private static final int YIELDS = 8;

  @Stable private final Transitions transitions;

  ThinLock(Transitions transitions) {
    this.transitions = transitions;
  }

  /** Locks a free word, or nests if the count has room. Returns the {@link Path}. */
  @ForceInline
  static int tryLock(Object holder, Family family, long free) {
    long mine = free | Threads.currentId();
    // Looking first spares a nested acquisition the paper's failed compare-and-swap.
    long word = UNSAFE.getLongOpaque(holder, family.word);
    if (word == free) {
      // Pairs with the store in unlock: we see all that earlier holders wrote.
      return UNSAFE.compareAndSetLong(holder, family.word, free, mine) ? Path.ATOMIC : Path.NONE;
    }
    if ((word & ~COUNT) == mine && (word & COUNT) != COUNT) {
      UNSAFE.putLongOpaque(holder, family.word, word + ONE);
      return Path.NESTED;
    }
    return Path.NONE;
  }

  /** Undoes one acquisition of a flat word. Returns FREED, STILL_HELD or IS_FAT. */
  @ForceInline
  static int unlock(Object holder, Family family, long free) {
    long word = UNSAFE.getLongOpaque(holder, family.word);
    if ((word & ~THREAD) == free) {
      // Pairs with the compare-and-swap in tryLock.
      UNSAFE.putLongRelease(holder, family.word, free);
      return FREED;
    }
    if ((word & SHAPE) != 0) {
      return IS_FAT;
    }
    UNSAFE.putLongOpaque(holder, family.word, word - ONE);
    return STILL_HELD;
  }

  /** How deeply the current thread holds this word, if it is flat; otherwise zero. */
  static int depthIn(long word) {
    return (word & THREAD) == Threads.currentId() ? (int) ((word & COUNT) / ONE) + 1 : 0;
  }

  @Override
  @ForceInline
  int tryFast(Object holder, Family family) {
    return tryLock(holder, family, 0);
  }

  @Override
  public int tryAcquire(Object holder, Family family) {
    int path = tryLock(holder, family, 0);
    if (path != Path.NONE) {
      return path;
    }
    long word = read(holder, family);
    if ((word & SHAPE) != 0) {
      return FatLock.of(holder).tryEnter();
    }
    int depth = depthIn(word);
    FatLock fat = depth == 0 ? null : FatLock.tryOf(holder);
    if (fat == null) {
      return Path.NONE;
    }
    inflate(holder, family, fat, depth + 1);
    return Path.NESTED;
  }

  @Override
  public void acquireContended(Object holder, Family family) {
    if (!busyWait(holder, family)) {
      FatLock.of(holder).enter();
      return;
    }
    try {
      FatLock fat = FatLock.tryOf(holder);
      if (fat != null) {
        inflate(holder, family, fat, 1);
      }
    } catch (VirtualMachineError stillThin) {
      // The lock is held, so we must not throw.
    }
  }

  /** Returns true with the thin lock held, or false once another thread has inflated it. */
  private boolean busyWait(Object holder, Family family) {
    Waiter waiter = null;
    int spins = 0;
    int yields = 0;
    try {
      for (long word; ((word = read(holder, family)) & SHAPE) == 0; ) {
        if (tryLock(holder, family, 0) != Path.NONE) {
          return true;
        } else if (Blocking.spin(spins)) {
          spins++;
        } else if (yields < YIELDS) {
          yields++;
          Carriers.giveWay();
        } else if (waiter == null) {
          waiter = Blocking.join(holder, this, null);
        } else {
          waiter.pollForLock(word & THREAD);
          waiter.rearm();
        }
      }
      return false;
    } finally {
      if (waiter != null) {
        waiter.gone = true;
        try {
          Blocking.leave(holder, waiter, null);
        } catch (VirtualMachineError untidy) {
          // The lock may be held, so we must not throw.
        }
      }
    }
  }

  /** Moves the current thread's hold to the fat lock, which nobody uses until the word says so. */
  private void inflate(Object holder, Family family, FatLock fat, int depth) {
    fat.owner = Threads.currentId();
    fat.depth = depth;
    transitions.inflated(holder);
    // Pairs with the load in read: whoever sees the shape sees the fat lock's owner.
    UNSAFE.putLongRelease(holder, family.word, SHAPE);
    try {
      Blocking.wakeAll(holder);
    } catch (VirtualMachineError unwoken) {
      // The acquisition is counted, so we must not throw. The rivals' naps make up for it.
    }
  }

  @Override
  @ForceInline
  public void release(Object holder, Family family) {
    if (unlock(holder, family, 0) == IS_FAT) {
      releaseFat(holder);
    }
  }

  @DontInline
  private static void releaseFat(Object holder) {
    FatLock.of(holder).exit();
  }

  @Override
  public long ownerId(Object holder, Family family) {
    long word = read(holder, family);
    return (word & SHAPE) != 0 ? FatLock.of(holder).owner : word & THREAD;
  }

  /** Those in the holder's own queue wait only while the word is thin. */
  @Override
  public long threadInTheWay(Object holder) {
    return read(holder, LockKind.ofHolder(holder).family) & THREAD;
  }

  @Override
  public int holdCount(Object holder, Family family) {
    long word = read(holder, family);
    return (word & SHAPE) != 0 ? FatLock.of(holder).holdCount() : depthIn(word);
  }

  private static long read(Object holder, Family family) {
    // Pairs with the store in inflate.
    return UNSAFE.getLongAcquire(holder, family.word);
  }
}
