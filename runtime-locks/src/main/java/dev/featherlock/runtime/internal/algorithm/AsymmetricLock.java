package dev.featherlock.runtime.internal.algorithm;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.events.LockListener;
import dev.featherlock.runtime.internal.events.Path;
import dev.featherlock.runtime.internal.parking.DeferredUnlocks;
import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.storage.LockedClass;
import dev.featherlock.runtime.internal.vm.Threads;
import jdk.internal.vm.annotation.ForceInline;
import org.jspecify.annotations.Nullable;

/**
 * Kawachiya, Koseki and Onodera, "Asymmetric Spin Lock and Its Application to Java" (2004): the
 * one-word spin lock of section 3.4, as the flat mode of a Tasuki lock (figure 14).
 */
final class AsymmetricLock extends TasukiLock implements DeferredUnlocks.Rollback {
  /*
   * Each half of the word is a thread id (27 bits), SHAPE (1) and a depth (4). The low half has the
   * owner, and its depth is the paper's owner_status. The high half has the other, and the shape.
   *
   *   owner  status  other half  state
   *     0      0         0       reserved anonymously
   *     T      0         0       reserved for T, and free
   *     T    depth       0       held by T
   *     T      0     S, depth    held by S
   *     T      1     S, depth    held by S; T has raised its status too late, and will lower it
   *    any   0 or 1    SHAPE     fat: see TasukiLock. A status of 1 is about to be lowered
   *
   * The first thread to lock becomes the owner, permanently. It runs Dekker's protocol: raise the
   * status, look at the other half, and roll back unless that is zero. Any other thread fills the
   * other half by a compare-and-swap of the whole word, which fails if the status is raised. So a
   * half that is not zero always wins, and there is no livelock.
   *
   * Each side stores only to its own half, so neither can overwrite the other, however late. Each
   * also loads the halves one by one, since a load that is wider than a recent store stalls. The
   * paper counts on that stall to order the owner's store and load; it doesn't, so we use a fence.
   *
   * A thread whose id has no room in a half acquires the lock by inflating it.
   */

  /** The largest thread id that a half can hold. */
  static final long MAX_ID = (1L << 27) - 1;

  private static final int ID_SHIFT = 5;
  private static final int SHAPE = 1 << 4;
  private static final int DEPTH = SHAPE - 1;
  private static final long LOW_HALF = 0xffff_ffffL;

  // Where in the word each half lies.
  private static final long OWNER = UNSAFE.isBigEndian() ? Integer.BYTES : 0;
  private static final long OTHER = Integer.BYTES - OWNER;

  AsymmetricLock(LockListener listener) {
    super(listener);
  }

  @Override
  @ForceInline
  int tryFast(Object record, Domain domain) {
    long self = Threads.currentId();
    int owner = UNSAFE.getIntOpaque(record, domain.word + OWNER);
    int other = UNSAFE.getIntOpaque(record, domain.word + OTHER);
    if ((other | (owner & DEPTH)) != 0) {
      return idIn(owner) == self
          ? tryNest(record, domain.word + OWNER, owner)
          : idIn(other) == self ? tryNest(record, domain.word + OTHER, other) : Path.NONE;
    }
    return idIn(owner) == self
        ? tryAsOwner(record, domain, owner)
        : tryAsOther(record, domain, owner & LOW_HALF, self);
  }

  /** Runs Dekker's protocol for an owner that has seen the word free, however long ago that was. */
  @ForceInline
  int tryAsOwner(Object record, Domain domain, int owner) {
    // A volatile store, then a volatile load: either another thread's compare-and-swap sees the
    // status, or we see its half. The load also pairs with the stores that clear that half.
    UNSAFE.putIntVolatile(record, domain.word + OWNER, owner + 1);
    try {
      if (UNSAFE.getIntVolatile(record, domain.word + OTHER) == 0) {
        return Path.RESERVED;
      }
      // Pairs with the compare-and-swaps, which fail until they see the status lowered.
      UNSAFE.putIntRelease(record, domain.word + OWNER, owner);
      return Path.NONE;
    } catch (VirtualMachineError overflow) {
      synchronized (DeferredUnlocks.NEXT) {
        try {
          throw overflow;
        } finally {
          @Nullable Object[] unlock = DeferredUnlocks.NEXT[0];
          unlock[DeferredUnlocks.LOCK] = record;
          unlock[DeferredUnlocks.ROLLBACK] = this;
          DeferredUnlocks.NEXT[0] = (Object[]) unlock[DeferredUnlocks.LINK];
        }
      }
    }
  }

  /** Lowers the status for an owner that had no stack left to do so. */
  @Override
  public DeferredUnlocks.@Nullable Rollback step(Object record, @Nullable Thread thread) {
    long offset = LockedClass.ofRecord(record).domain.word + OWNER;
    // The load pairs with the store that raised the status, the store with the compare-and-swaps.
    UNSAFE.putIntRelease(record, offset, UNSAFE.getIntVolatile(record, offset) & ~DEPTH);
    return null;
  }

  /** Acquires the lock as a non-owner. If there is no owner yet, it also reserves the lock. */
  @ForceInline
  private static int tryAsOther(Object record, Domain domain, long free, long self) {
    long half = (self << ID_SHIFT) + 1;
    long held = free == 0 ? half : free | (half << Integer.SIZE);
    // Pairs with the stores in releaseFlat and deflate: we see all that earlier holders wrote.
    return self <= MAX_ID && UNSAFE.compareAndSetLong(record, domain.word, free, held)
        ? Path.ATOMIC
        : Path.NONE;
  }

  @ForceInline
  private static int tryNest(Object record, long offset, int half) {
    int depth = half & DEPTH;
    if (depth == 0 || depth == DEPTH) {
      return Path.NONE;
    }
    UNSAFE.putIntOpaque(record, offset, half + 1);
    return Path.NESTED;
  }

  @Override
  @ForceInline
  int releaseFlat(Object record, Domain domain) {
    // The stores pair with the load in tryAsOwner and with the compare-and-swaps.
    int other = UNSAFE.getIntOpaque(record, domain.word + OTHER);
    if (other == 0) {
      int owner = UNSAFE.getIntOpaque(record, domain.word + OWNER);
      UNSAFE.putIntRelease(record, domain.word + OWNER, owner - 1);
      return (owner & DEPTH) == 1 ? ThinLock.FREED : ThinLock.STILL_HELD;
    }
    if (other == SHAPE) {
      return ThinLock.IS_FAT;
    }
    boolean outermost = (other & DEPTH) == 1;
    UNSAFE.putIntRelease(record, domain.word + OTHER, outermost ? 0 : other - 1);
    return outermost ? ThinLock.FREED : ThinLock.STILL_HELD;
  }

  @Override
  boolean tryInflate(Object record, Domain domain) {
    long free = read(record, domain) & LOW_HALF & ~DEPTH;
    // Pairs with the stores in releaseFlat: we see all that flat holders wrote.
    return UNSAFE.compareAndSetLong(record, domain.word, free, inflated(free));
  }

  @Override
  void inflate(Object record, Domain domain) {
    long word = read(record, domain);
    // Either store pairs with the load in read: whoever sees the shape sees the fat lock's holder.
    if (otherIn(word) == 0) {
      // This thread is the owner, whose raised status keeps all others from writing either half.
      UNSAFE.putLongRelease(record, domain.word, inflated(word & ~DEPTH));
    } else {
      UNSAFE.putIntRelease(record, domain.word + OTHER, SHAPE);
    }
  }

  @Override
  void deflate(Object record, Domain domain) {
    // The owner's half has been there all along, so the reservation outlives the fat mode. Pairs
    // with the load in tryAsOwner and with the compare-and-swaps.
    UNSAFE.putIntRelease(record, domain.word + OTHER, 0);
  }

  @Override
  boolean isFat(long word) {
    return otherIn(word) == SHAPE;
  }

  @Override
  long flatHolder(long word) {
    return idIn(holdingHalf(word));
  }

  @Override
  int flatDepth(long word) {
    int half = holdingHalf(word);
    return idIn(half) == Threads.currentId() ? half & DEPTH : 0;
  }

  /** Returns the half whose thread holds the lock, or zero if the word is free. */
  private static int holdingHalf(long word) {
    int other = otherIn(word);
    return other == 0 && (word & DEPTH) != 0 ? (int) word : other;
  }

  private static long inflated(long free) {
    return free | ((long) SHAPE << Integer.SIZE);
  }

  private static int otherIn(long word) {
    return (int) (word >>> Integer.SIZE);
  }

  @ForceInline
  private static long idIn(int half) {
    return (half & LOW_HALF) >>> ID_SHIFT;
  }
}
