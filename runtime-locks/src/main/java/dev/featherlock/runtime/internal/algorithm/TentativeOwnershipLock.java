package dev.featherlock.runtime.internal.algorithm;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.events.LockListener;
import dev.featherlock.runtime.internal.events.Path;
import dev.featherlock.runtime.internal.events.Transition;
import dev.featherlock.runtime.internal.parking.DeferredUnlocks;
import dev.featherlock.runtime.internal.parking.Waiter;
import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.storage.LockedClass;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.StackRoom;
import dev.featherlock.runtime.internal.vm.Threads;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Stable;
import org.jspecify.annotations.Nullable;

/**
 * Ogasawara, Komatsu and Nakatani, "TO-Lock: Removing Lock Overhead Using the Owners' Temporal
 * Locality" (2004): the last holder locks by three tests and two stores, and anybody else takes the
 * ownership with one compare-and-swap.
 */
final class TentativeOwnershipLock extends LockAlgorithm {
  /*
   * The word is a byte each for fail, tel2 and tel1, and tid (40 bits): the holder or last holder.
   *
   *   tel1 tel2 fail  state                                    a thread that isn't tid may
   *    0    0   any   free                                     shift: take tid, tel1 and tel2
   *    1    0    0    tid is in phase 2, or a former owner     wait
   *                   has set tel1 late and will set fail
   *    1    0    1    tel1 may have been left behind           reset: take tid and tel2
   *    1    1   any   held by tid                              wait
   *    0    1   any   illegal
   *
   * Phase 1 tests tid and sets tel1, which stops thread shifts. Phase 2 tests tid again and sets
   * tel2, which stops flag resets. Phase 3 tests it once more, and then the lock is held. A thread
   * that fails the second test has set tel1 in a word that is no longer its own. It cannot know
   * whether clearing it is safe, so it sets fail: the collision notification.
   *
   * A flag reset may catch the owner between its second test and its store of tel2. That store must
   * not land after the resetter's release, so the resetter first waits until nobody is in phase 2.
   * The paper reads the owner's program counter for this phase-2 check, and orders each store
   * before the next test by a stall of store forwarding. We have no program counter, and the stall
   * orders nothing. One thing replaces both: the two fences are atomic additions that count, in the
   * flags, the threads in phase 2.
   *
   * A release clears fail along with tel1. That loses nothing: every late store of tel1 is followed
   * by its own store of fail. Nesting writes nothing, as the site remembers it.
   *
   * The paper spins for ever. Here a thread soon sets PARKED and queues; a release that sees the
   * flag clears it and wakes the first, who sets it again for the rest. A release can miss a flag
   * that is set at that instant, and the waiter's first timed park covers that.
   */

  private static final long TID = (1L << Threads.ID_BITS) - 1;
  private static final long TEL1 = 1L << 40;
  private static final long TEL2 = 1L << 48;
  private static final long FAIL = 1L << 56;
  private static final long TEL1_BYTE = byteOf(TEL1);
  private static final long TEL2_BYTE = byteOf(TEL2);
  private static final long FAIL_BYTE = byteOf(FAIL);
  private static final byte SET = 1;

  private static final int PARKED = 1;

  /** The flags from this bit up count the threads in phase 2. */
  static final int IN_PHASE_2 = 2;

  // This bit and the next record how far a thread has come since it set tel1.

  private static final int COUNTED = 1;
  private static final int TEL2_STORED = 2;

  @Stable private final LockListener listener;

  /** The rollbacks for a thread that ran out of stack, indexed by how far it had come. */
  final DeferredUnlocks.Rollback[] rollbacks = {
    new Rollback(0),
    new Rollback(COUNTED),
    new Rollback(TEL2_STORED),
    new Rollback(COUNTED | TEL2_STORED)
  };

  TentativeOwnershipLock(LockListener listener) {
    this.listener = listener;
  }

  private static long byteOf(long flag) {
    int index = Long.numberOfTrailingZeros(flag) / Byte.SIZE;
    return UNSAFE.isBigEndian() ? Long.BYTES - 1 - index : index;
  }

  @Override
  @ForceInline
  int tryFast(Object record, Domain domain) {
    long self = Threads.currentId();
    long word = UNSAFE.getLongOpaque(record, domain.word);
    if ((word & TID) != self) {
      return Path.NONE;
    }
    return (word & TEL2) != 0 ? Path.NESTED : extendOwnership(record, domain, self);
  }

  /**
   * Runs the paper's temporal locality tests, for a thread that has passed the first of them,
   * however long ago that was.
   */
  @ForceInline
  int extendOwnership(Object record, Domain domain, long self) {
    Thread thread = Thread.currentThread();
    UNSAFE.putByteOpaque(record, domain.word + TEL1_BYTE, SET);
    int progress = 0;
    try {
      // A full fence: either a thread shift sees tel1, or the second test sees the shift.
      UNSAFE.getAndAddInt(record, domain.flags, IN_PHASE_2);
      progress = COUNTED;
      if ((read(record, domain) & TID) == self) {
        UNSAFE.putByteOpaque(record, domain.word + TEL2_BYTE, SET);
        progress |= TEL2_STORED;
      }
      // A full fence: either a flag reset sees tel2, or the third test sees the reset.
      UNSAFE.getAndAddInt(record, domain.flags, -IN_PHASE_2);
      progress &= ~COUNTED;
      if (progress != TEL2_STORED) {
        notifyCollision(record, domain);
        return Path.NONE;
      }
      return (read(record, domain) & TID) == self ? Path.RESERVED : Path.NONE;
    } catch (VirtualMachineError overflow) {
      synchronized (DeferredUnlocks.NEXT) {
        try {
          throw overflow;
        } finally {
          @Nullable Object[] unlock = DeferredUnlocks.NEXT[0];
          unlock[DeferredUnlocks.LOCK] = record;
          unlock[DeferredUnlocks.ROLLBACK] = rollbacks[progress];
          unlock[DeferredUnlocks.THREAD] = thread;
          DeferredUnlocks.NEXT[0] = (Object[]) unlock[DeferredUnlocks.LINK];
        }
      }
    }
  }

  @DontInline
  private void notifyCollision(Object record, Domain domain) {
    listener.transition(Transition.COLLISION, record);
    // Pairs with the load in tryAcquire: whoever sees fail sees the tel1 that it speaks of.
    UNSAFE.putByteVolatile(record, domain.word + FAIL_BYTE, SET);
  }

  /** Ends the tests for a thread that had no stack left, and releases whatever they won. */
  private final class Rollback implements DeferredUnlocks.Rollback {
    private final int progress;

    Rollback(int progress) {
      this.progress = progress;
    }

    @Override
    public DeferredUnlocks.@Nullable Rollback step(Object record, @Nullable Thread thread) {
      Domain domain = LockedClass.ofRecord(record).domain;
      if ((progress & COUNTED) != 0) {
        // Pairs with the load in checkPhase2, as the addition that it stands in for.
        UNSAFE.getAndAddInt(record, domain.flags, -IN_PHASE_2);
        return rollbacks[progress & ~COUNTED];
      }
      if (progress != TEL2_STORED) {
        notifyCollision(record, domain);
      } else if (thread != null && (read(record, domain) & TID) == Threads.idOf(thread)) {
        release(record, domain);
      }
      return null;
    }
  }

  @Override
  public int tryAcquire(Object record, Domain domain) {
    return tryAcquire(record, domain, false);
  }

  /**
   * Runs the locality tests, and then the paper's ownership-restoring path.
   *
   * @param hasStack whether there is known to be stack for a phase-2 check
   */
  private int tryAcquire(Object record, Domain domain, boolean hasStack) {
    int path = tryFast(record, domain);
    if (path != Path.NONE) {
      return path;
    }
    long word = read(record, domain);
    boolean shift = (word & (TEL1 | TEL2)) == 0;
    boolean reset = (word & ~TID) == (TEL1 | FAIL) && (hasStack || hasStackForCheck());
    long held = Threads.currentId() | TEL1 | TEL2;
    // Pairs with the store in release: we see all that earlier holders wrote.
    if (!(shift || reset) || !UNSAFE.compareAndSetLong(record, domain.word, word, held)) {
      return Path.NONE;
    }
    for (boolean unchecked = reset; unchecked; ) {
      try {
        checkPhase2(record, domain);
        unchecked = false;
      } catch (VirtualMachineError again) {
        // The check must be finished, so we try again.
      }
    }
    try {
      if (reset) {
        listener.transition(Transition.FLAG_RESET, record);
      } else {
        listener.transition(Transition.THREAD_SHIFT, record);
      }
    } catch (VirtualMachineError uncounted) {
      // The lock is held, so we must not throw.
    }
    return Path.ATOMIC;
  }

  /**
   * Whether there is stack for a phase-2 check. That must be known in advance, because a flag reset
   * can be neither undone nor released before its check.
   */
  private static boolean hasStackForCheck() {
    try {
      StackRoom.require();
      return true;
    } catch (VirtualMachineError overflow) {
      return false;
    }
  }

  /**
   * Waits until no thread is in phase 2. The wait ends, because no further thread passes the first
   * test once tid has changed.
   */
  private void checkPhase2(Object record, Domain domain) {
    // Pairs with the second addition in extendOwnership: a late tel2 has landed when we go on.
    for (int round = 0; UNSAFE.getIntVolatile(record, domain.flags) >= IN_PHASE_2; ) {
      listener.transition(Transition.PHASE_2_RETRY, record);
      DeferredUnlocks.drain();
      if (Blocking.spin(round)) {
        round++;
      } else {
        Carriers.giveWay();
      }
    }
  }

  @Override
  void acquireContended(Object record, Domain domain) {
    if (spin(record, domain)) {
      return;
    }
    Waiter waiter = Blocking.join(record, this, listener);
    try {
      do {
        waiter.rearm();
        // A full fence: either the attempt below sees a release, or a later release sees PARKED.
        UNSAFE.getAndBitwiseOrInt(record, domain.flags, PARKED);
        if (tryAcquire(record, domain, true) != Path.NONE) {
          return;
        }
        long word = read(record, domain);
        waiter.parkForLock((word & TEL2) != 0 ? word & TID : 0);
      } while (!waiter.woken || !spin(record, domain));
    } finally {
      waiter.gone = true;
      try {
        if (Blocking.leave(record, waiter, listener)) {
          // The flag is set again for the threads still queued. Pairs with the load in the next
          // release.
          UNSAFE.getAndBitwiseOrInt(record, domain.flags, PARKED);
        }
      } catch (VirtualMachineError untidy) {
        // The lock may be held, so we must not throw. The others retry after their timed parks.
      }
    }
  }

  private boolean spin(Object record, Domain domain) {
    for (int round = 0; Blocking.spin(round); round++) {
      if (tryAcquire(record, domain, true) != Path.NONE) {
        return true;
      }
    }
    return false;
  }

  @Override
  @ForceInline
  public void release(Object record, Domain domain) {
    // Pairs with the compare-and-swap in tryAcquire. We store the whole word, so that no load of it
    // stalls.
    UNSAFE.putLongRelease(record, domain.word, UNSAFE.getLongOpaque(record, domain.word) & TID);
    try {
      if ((UNSAFE.getIntOpaque(record, domain.flags) & PARKED) != 0) {
        wakeFirst(record, domain);
      }
    } catch (VirtualMachineError unwoken) {
      // The lock is released, so we must not throw. The waiter retries after its timed park.
    }
  }

  @DontInline
  private static void wakeFirst(Object record, Domain domain) {
    // Pairs with the setting in acquireContended: whoever set the flag is in the queue by now.
    UNSAFE.getAndBitwiseAndInt(record, domain.flags, ~PARKED);
    Blocking.wakeFirst(record);
  }

  @Override
  public long holderId(Object record, Domain domain) {
    long word = read(record, domain);
    return (word & TEL2) != 0 ? word & TID : 0;
  }

  @Override
  public int holdCount(Object record, Domain domain) {
    return (read(record, domain) & (TEL2 | TID)) == (TEL2 | Threads.currentId()) ? 1 : 0;
  }

  @Override
  @ForceInline
  public boolean countsNesting() {
    return false;
  }

  @ForceInline
  private static long read(Object record, Domain domain) {
    // Pairs with the compare-and-swap in tryAcquire. Volatile, to stay behind the tests' fences.
    return UNSAFE.getLongVolatile(record, domain.word);
  }
}
