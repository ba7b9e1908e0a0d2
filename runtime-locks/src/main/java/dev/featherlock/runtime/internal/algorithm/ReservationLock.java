package dev.featherlock.runtime.internal.algorithm;

import static dev.featherlock.runtime.internal.algorithm.ThinLock.COUNT;
import static dev.featherlock.runtime.internal.algorithm.ThinLock.ONE;
import static dev.featherlock.runtime.internal.algorithm.ThinLock.THREAD;
import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.events.LockListener;
import dev.featherlock.runtime.internal.events.Path;
import dev.featherlock.runtime.internal.events.Transition;
import dev.featherlock.runtime.internal.storage.Domain;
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
   *    1   see TasukiLock                      BASE is never cleared
   *
   * To cancel, the paper suspends the owner, moves its program counter out of the code that writes
   * the word, and replaces the word with the matching state of the base lock. Java can neither keep
   * a thread suspended nor move it. So a contender sets CANCELLED in the flags, which the owner
   * checks before each store, and a Handshake stops the owner at a safepoint, after which no stale
   * store can come (see OwnerStores). From then on a reserved word changes by compare-and-swap
   * only, and the contender replaces it that way.
   *
   * The owner cancels its own reservation when rcnt would overflow, and needs no handshake for
   * that. A thread that no handshake can stop never reserves.
   */

  private static final long BASE = 1L << 62;

  /** The flag next to TasukiLock's. It is never cleared. */
  private static final int CANCELLED = 2;

  ReservationLock(LockListener listener) {
    super(listener);
  }

  @Override
  @ForceInline
  long free() {
    return BASE;
  }

  @Override
  @ForceInline
  int tryFast(Object record, Domain domain) {
    long self = Threads.currentId();
    long word = UNSAFE.getLong(record, domain.word);
    if (word == self) {
      // No acquire is needed: no other thread has ever held this lock.
      return storeIfReserved(record, domain, word, self | ONE) ? Path.RESERVED : Path.NONE;
    }
    if ((word & ~COUNT) == self && (word & COUNT) != COUNT) {
      return storeIfReserved(record, domain, word, word + ONE) ? Path.NESTED : Path.NONE;
    }
    return (word & BASE) != 0 ? super.tryFast(record, domain) : Path.NONE;
  }

  /**
   * Stores the next word unless the reservation has been cancelled. Only the owner calls this.
   * While no flag is set, no other thread writes the word except to make a deferred unlock, and the
   * owner has checked that none is pending. So the word that it loaded before the call is still
   * current.
   */
  @ForceInline
  private static boolean storeIfReserved(Object record, Domain domain, long word, long next) {
    // Pairs with the compare-and-swap in cancel.
    return OwnerStores.storeUnlessFlagged(record, domain.word, word, next, domain.flags);
  }

  @Override
  public int tryAcquire(Object record, Domain domain) {
    int path = tryFast(record, domain);
    if (path != Path.NONE) {
      return path;
    }
    long self = Threads.currentId();
    if (read(record, domain) == 0
        && Owners.enrol(self)
        // Decides a race with the compare-and-swap in cancel. There is no earlier holder.
        && UNSAFE.compareAndSetLong(record, domain.word, 0, self | ONE)) {
      return Path.ATOMIC;
    }
    cancel(record, domain);
    return super.tryAcquire(record, domain);
  }

  @Override
  void acquireContended(Object record, Domain domain) {
    cancel(record, domain);
    super.acquireContended(record, domain);
  }

  /** Returns once the word is in base mode. */
  private void cancel(Object record, Domain domain) {
    long stopped = Threads.currentId();
    for (long word; ((word = read(record, domain)) & BASE) == 0; ) {
      // A full fence, as the handshake requires.
      UNSAFE.getAndBitwiseOrInt(record, domain.flags, CANCELLED);
      long owner = word & THREAD;
      if (owner != 0 && owner != stopped) {
        stop(owner);
        stopped = owner;
      }
      // The base lock counts from zero, and its free word names no thread.
      long base = BASE | ((word & COUNT) == 0 ? 0 : word - ONE);
      if (UNSAFE.compareAndSetLong(record, domain.word, word, base) && owner != 0) {
        listener.transition(Transition.REVOCATION, record);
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
  public void release(Object record, Domain domain) {
    // The id only selects the path: a thread that releases on the owner's behalf takes the slow
    // one.
    long self = Threads.currentId();
    long word = UNSAFE.getLong(record, domain.word);
    if (word == (self | ONE)) {
      if (storeIfReserved(record, domain, word, self)) {
        return;
      }
    } else if ((word & BASE) != 0) {
      super.release(record, domain);
      return;
    } else if ((word & THREAD) == self && storeIfReserved(record, domain, word, word - ONE)) {
      return;
    }
    releaseAtomically(record, domain);
  }

  /**
   * Releases by compare-and-swap, because no handshake would wait for this release, and a
   * cancellation may overtake it.
   */
  @DontInline
  private void releaseAtomically(Object record, Domain domain) {
    for (long word; ((word = read(record, domain)) & BASE) == 0; ) {
      // Pairs with the compare-and-swap in cancel.
      if (UNSAFE.compareAndSetLong(record, domain.word, word, word - ONE)) {
        return;
      }
    }
    super.release(record, domain);
  }

  @Override
  public long holderId(Object record, Domain domain) {
    long word = read(record, domain);
    if ((word & BASE) != 0) {
      return super.holderId(record, domain);
    }
    return word / ONE != 0 ? word & THREAD : 0;
  }

  @Override
  public int holdCount(Object record, Domain domain) {
    long word = read(record, domain);
    if ((word & BASE) != 0) {
      return super.holdCount(record, domain);
    }
    return (word & THREAD) == Threads.currentId() ? (int) (word / ONE) : 0;
  }
}
