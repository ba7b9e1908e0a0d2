package dev.featherlock.runtime.internal.algorithm;

import static dev.featherlock.runtime.internal.algorithm.ThinLock.COUNT;
import static dev.featherlock.runtime.internal.algorithm.ThinLock.ONE;
import static dev.featherlock.runtime.internal.algorithm.ThinLock.THREAD;
import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.metrics.Path;
import dev.featherlock.runtime.internal.storage.Family;
import dev.featherlock.runtime.internal.vm.Handshake;
import dev.featherlock.runtime.internal.vm.OwnerStores;
import dev.featherlock.runtime.internal.vm.Owners;
import dev.featherlock.runtime.internal.vm.Threads;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;

/**
 * Kawachiya, Koseki and Onodera's lock reservation, as section 2 of "Asymmetric Spin Lock and Its
 * Application to Java" gives it: reserved for the first locker until a second one appears, and a
 * Tasuki lock from then on.
 */
final class ReservationLock extends TasukiLock {
  /*
   * The word is BASE (1 bit), rcnt (8) and tid (40). BASE is the paper's LRV bit, inverted because
   * a word starts as zero.
   *
   *   BASE  rcnt  tid    state                 leaves by
   *    0     0     0     reserved anonymously  the first locker's compare-and-swap
   *    0     0    owner  reserved              the owner's store, or cancellation
   *    0   depth  owner  reserved and held     the owner's store, or cancellation
   *    1   see TasukiLock                      BASE stays for good
   *
   * To cancel, the paper suspends the owner, moves its program counter out of the code that writes
   * the word, and replaces the word with the matching state of the base lock. Java can neither keep
   * a thread suspended nor move it. So a rival sets CANCELLED in the flags, which the owner checks
   * before each store, and a Handshake stops the owner at a safepoint, after which no stale store can
   * come (see OwnerStores). From
   * then on a reserved word changes by compare-and-swap only, and the rival replaces it that way.
   *
   * The owner cancels its own reservation when rcnt would overflow, and needs no handshake for that.
   * A thread that no handshake can stop never reserves.
   */

  private static final long BASE = 1L << 62;

  /** The flag next to TasukiLock's. It is never cleared. */
  private static final int CANCELLED = 2;

  ReservationLock(Transitions transitions) {
    super(transitions);
  }

  @Override
  @ForceInline
  long free() {
    return BASE;
  }

  @Override
  @ForceInline
  int tryFast(Object holder, Family family) {
    long self = Threads.currentId();
    long word = UNSAFE.getLong(holder, family.word);
    if (word == self) {
      // No acquire is needed: no other thread has ever held this lock.
      return storeIfReserved(holder, family, word, self | ONE) ? Path.RESERVED : Path.NONE;
    }
    if ((word & ~COUNT) == self && (word & COUNT) != COUNT) {
      return storeIfReserved(holder, family, word, word + ONE) ? Path.NESTED : Path.NONE;
    }
    return (word & BASE) != 0 ? super.tryFast(holder, family) : Path.NONE;
  }

  /**
   * Only the owner calls it. While no flag is set nobody else writes the word, but to pay a debt,
   * for which the owner has looked. So what it loaded before the call is still true.
   */
  @ForceInline
  private static boolean storeIfReserved(Object holder, Family family, long word, long next) {
    // Pairs with the compare-and-swap in cancel.
    return OwnerStores.storeUnlessFlagged(holder, family.word, word, next, family.flags);
  }

  @Override
  public int tryAcquire(Object holder, Family family) {
    int path = tryFast(holder, family);
    if (path != Path.NONE) {
      return path;
    }
    long self = Threads.currentId();
    if (read(holder, family) == 0
        && Owners.enrol(self)
        // Settles a race with the compare-and-swap in cancel. There is no earlier holder.
        && UNSAFE.compareAndSetLong(holder, family.word, 0, self | ONE)) {
      return Path.ATOMIC;
    }
    cancel(holder, family);
    return super.tryAcquire(holder, family);
  }

  @Override
  public void acquireContended(Object holder, Family family) {
    cancel(holder, family);
    super.acquireContended(holder, family);
  }

  /** Returns once the word is in base mode. */
  private void cancel(Object holder, Family family) {
    long stopped = Threads.currentId();
    for (long word; ((word = read(holder, family)) & BASE) == 0; ) {
      // A full fence, as the handshake requires.
      UNSAFE.getAndBitwiseOrInt(holder, family.flags, CANCELLED);
      long owner = word & THREAD;
      if (owner != 0 && owner != stopped) {
        stop(owner);
        stopped = owner;
      }
      // The base lock counts from zero, and its free word names no thread.
      long base = BASE | ((word & COUNT) == 0 ? 0 : word - ONE);
      if (UNSAFE.compareAndSetLong(holder, family.word, word, base) && owner != 0) {
        transitions.cancelled(holder);
      }
    }
  }

  private static void stop(long ownerId) {
    Owners.Owner owner = Owners.find(ownerId);
    if (owner != null) {
      Handshake.Stopped unused = Handshake.stop(owner);
    }
  }

  @Override
  @ForceInline
  public void release(Object holder, Family family) {
    // The id only picks the way: a thread that releases on the owner's behalf takes the slow one.
    long self = Threads.currentId();
    long word = UNSAFE.getLong(holder, family.word);
    if (word == (self | ONE)) {
      if (storeIfReserved(holder, family, word, self)) {
        return;
      }
    } else if ((word & BASE) != 0) {
      super.release(holder, family);
      return;
    } else if ((word & THREAD) == self && storeIfReserved(holder, family, word, word - ONE)) {
      return;
    }
    releaseAtomically(holder, family);
  }

  /** For a release that no handshake would wait for, and that a cancellation may overtake. */
  @DontInline
  private void releaseAtomically(Object holder, Family family) {
    for (long word; ((word = read(holder, family)) & BASE) == 0; ) {
      // Pairs with the compare-and-swap in cancel.
      if (UNSAFE.compareAndSetLong(holder, family.word, word, word - ONE)) {
        return;
      }
    }
    super.release(holder, family);
  }

  @Override
  public long ownerId(Object holder, Family family) {
    long word = read(holder, family);
    if ((word & BASE) != 0) {
      return super.ownerId(holder, family);
    }
    return word / ONE != 0 ? word & THREAD : 0;
  }

  @Override
  public int holdCount(Object holder, Family family) {
    long word = read(holder, family);
    if ((word & BASE) != 0) {
      return super.holdCount(holder, family);
    }
    return (word & THREAD) == Threads.currentId() ? (int) (word / ONE) : 0;
  }
}
