package dev.featherlock.runtime.internal.algorithm;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.events.LockListener;
import dev.featherlock.runtime.internal.events.Path;
import dev.featherlock.runtime.internal.events.Transition;
import dev.featherlock.runtime.internal.parking.Waiter;
import dev.featherlock.runtime.internal.policy.WaitingPolicy;
import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.storage.LockedClass;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.Threads;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Stable;

/**
 * Bacon, Konuru, Murthy and Serrano, "Thin Locks: Featherweight Synchronization for Java" (1998):
 * one compare-and-swap to lock and a store to unlock, until the lock inflates permanently.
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
   * atomic instruction, and a contender cannot inflate. It busy-waits until it gets the thin lock,
   * and inflates then, so that nobody busy-waits for this object again. A full count inflates too.
   *
   * A holder can sleep for ever, so the busy-wait goes from spinning to yielding to timed parks. No
   * release wakes a parked thread, but the thread that inflates wakes them all.
   *
   * The static methods are also the flat mode of TasukiLock. Their argument "free" is the free
   * word: bits that an enclosing lock keeps there for itself.
   */

  static final long SHAPE = 1L << 63;
  static final long THREAD = (1L << Threads.ID_BITS) - 1;
  static final long ONE = 1L << Threads.ID_BITS;
  static final long COUNT = 0xff * ONE;

  // This constant and the next two are the results of {@link #unlock}.
  static final int FREED = 0;
  static final int STILL_HELD = 1;
  static final int IS_FAT = 2;

  @Stable private final LockListener listener;

  ThinLock(LockListener listener) {
    this.listener = listener;
  }

  /** Locks a free word, or nests if the count has room. Returns the {@link Path}. */
  @ForceInline
  static int tryLock(Object record, Domain domain, long free) {
    long mine = free | Threads.currentId();
    // Loading the word first spares a nested acquisition the paper's failed compare-and-swap.
    long word = UNSAFE.getLongOpaque(record, domain.word);
    if (word == free) {
      // Pairs with the store in unlock: we see all that earlier holders wrote.
      return UNSAFE.compareAndSetLong(record, domain.word, free, mine) ? Path.ATOMIC : Path.NONE;
    }
    if ((word & ~COUNT) == mine && (word & COUNT) != COUNT) {
      UNSAFE.putLongOpaque(record, domain.word, word + ONE);
      return Path.NESTED;
    }
    return Path.NONE;
  }

  /** Undoes one acquisition of a flat word. Returns FREED, STILL_HELD or IS_FAT. */
  @ForceInline
  static int unlock(Object record, Domain domain, long free) {
    long word = UNSAFE.getLongOpaque(record, domain.word);
    if ((word & ~THREAD) == free) {
      // Pairs with the compare-and-swap in tryLock.
      UNSAFE.putLongRelease(record, domain.word, free);
      return FREED;
    }
    if ((word & SHAPE) != 0) {
      return IS_FAT;
    }
    UNSAFE.putLongOpaque(record, domain.word, word - ONE);
    return STILL_HELD;
  }

  /** How deeply the current thread holds this word, if it is flat; otherwise zero. */
  static int depthIn(long word) {
    return (word & THREAD) == Threads.currentId() ? (int) ((word & COUNT) / ONE) + 1 : 0;
  }

  @Override
  @ForceInline
  int tryFast(Object record, Domain domain) {
    return tryLock(record, domain, 0);
  }

  @Override
  public int tryAcquire(Object record, Domain domain) {
    int path = tryLock(record, domain, 0);
    if (path != Path.NONE) {
      return path;
    }
    long word = read(record, domain);
    if ((word & SHAPE) != 0) {
      return FatLock.of(record).tryEnter();
    }
    int depth = depthIn(word);
    FatLock fat = depth == 0 ? null : FatLock.tryOf(record);
    if (fat == null) {
      return Path.NONE;
    }
    inflate(record, domain, fat, depth + 1);
    return Path.NESTED;
  }

  @Override
  void acquireContended(Object record, Domain domain) {
    if (!busyWait(record, domain)) {
      FatLock.of(record).enter();
      return;
    }
    try {
      FatLock fat = FatLock.tryOf(record);
      if (fat != null) {
        inflate(record, domain, fat, 1);
      }
    } catch (VirtualMachineError stillThin) {
      // The lock is held, so we must not throw.
    }
  }

  /** Returns true with the thin lock held, or false once another thread has inflated it. */
  private boolean busyWait(Object record, Domain domain) {
    Waiter waiter = null;
    int spins = 0;
    int yields = 0;
    try {
      for (long word; ((word = read(record, domain)) & SHAPE) == 0; ) {
        if (tryLock(record, domain, 0) != Path.NONE) {
          return true;
        } else if (Blocking.spin(spins)) {
          spins++;
        } else if (yields < WaitingPolicy.THIN_LOCK_YIELDS) {
          yields++;
          Carriers.giveWay();
        } else if (waiter == null) {
          waiter = Blocking.join(record, this, null);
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
          Blocking.leave(record, waiter, null);
        } catch (VirtualMachineError untidy) {
          // The lock may be held, so we must not throw.
        }
      }
    }
  }

  /** Moves the current thread's hold to the fat lock, which nobody uses until the word says so. */
  private void inflate(Object record, Domain domain, FatLock fat, int depth) {
    fat.holder = Threads.currentId();
    fat.depth = depth;
    listener.transition(Transition.INFLATION, record);
    // Pairs with the load in read: whoever sees the shape sees the fat lock's holder.
    UNSAFE.putLongRelease(record, domain.word, SHAPE);
    try {
      Blocking.wakeAll(record);
    } catch (VirtualMachineError unwoken) {
      // The acquisition is counted, so we must not throw. Contenders retry after their timed parks.
    }
  }

  @Override
  @ForceInline
  public void release(Object record, Domain domain) {
    if (unlock(record, domain, 0) == IS_FAT) {
      releaseFat(record);
    }
  }

  @DontInline
  private static void releaseFat(Object record) {
    FatLock.of(record).exit();
  }

  @Override
  public long holderId(Object record, Domain domain) {
    long word = read(record, domain);
    return (word & SHAPE) != 0 ? FatLock.of(record).holder : word & THREAD;
  }

  /** Threads in the lock record's own queue wait only while the word is thin. */
  @Override
  public long blockingThreadId(Object record) {
    return read(record, LockedClass.ofRecord(record).domain) & THREAD;
  }

  @Override
  public int holdCount(Object record, Domain domain) {
    long word = read(record, domain);
    return (word & SHAPE) != 0 ? FatLock.of(record).holdCount() : depthIn(word);
  }

  private static long read(Object record, Domain domain) {
    // Pairs with the store in inflate.
    return UNSAFE.getLongAcquire(record, domain.word);
  }
}
