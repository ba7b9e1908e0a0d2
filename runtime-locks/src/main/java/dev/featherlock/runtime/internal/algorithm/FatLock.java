package dev.featherlock.runtime.internal.algorithm;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.events.Path;
import dev.featherlock.runtime.internal.parking.QueuedLock;
import dev.featherlock.runtime.internal.parking.Waiter;
import dev.featherlock.runtime.internal.storage.WeakTable;
import dev.featherlock.runtime.internal.vm.Heap;
import dev.featherlock.runtime.internal.vm.Threads;
import org.jspecify.annotations.Nullable;

/** The heavyweight monitor behind an inflated lock word: an owner, a full count and a queue. */
final class FatLock extends WeakTable.Node<Object> {
  /*
   * The papers put the fat lock's address or index in the lock word. The collector would not follow
   * that, so a weak table ties the fat lock to its holder instead, and it dies with the holder.
   *
   * Newcomers barge. A blocked thread sets wakeUpWanted and then tries the lock; an exit clears the
   * owner and then reads wakeUpWanted. All four accesses are volatile, so one sees the other. The
   * exit clears the request, and the thread that it wakes renews it for those still queued.
   *
   * A caller that has no stack left for a call may give up an outermost entry by clearing the owner.
   * The naps of blocked threads then make up for the missing wake-up.
   */

  private static final WeakTable<Object, FatLock> ALL = new WeakTable<>();
  private static final long OWNER = UNSAFE.objectFieldOffset(FatLock.class, "owner");

  private static final QueuedLock ITS_OWNER =
      new QueuedLock() {
        @Override
        public long blockingThreadId(Object key) {
          return ((FatLock) key).owner;
        }

        @Override
        public void releaseOnBehalf(Object key) {
          ((FatLock) key).exit();
        }
      };

  /** The id of the holding thread, or zero. */
  volatile long owner;

  /** How often the owner has entered. */
  int depth;

  /** Outermost exits since a thread last had to wait. The owner guards it. */
  int quietExits;

  /** How often the lock word has been deflated, up to a limit. The owner guards it. */
  int deflations;

  private volatile boolean wakeUpWanted;

  private FatLock(Object record) {
    super(record);
  }

  /** The holder's fat lock, which is made if need be. That is never so while it is held. */
  static FatLock of(Object record) {
    FatLock fat = ALL.find(record);
    return fat != null ? fat : ALL.putIfAbsent(record, new FatLock(record));
  }

  /** The same, or null if there is no heap to make one. */
  static @Nullable FatLock tryOf(Object record) {
    try {
      return Heap.wasFullLately() ? ALL.find(record) : of(record);
    } catch (OutOfMemoryError full) {
      Heap.noteFull();
      return null;
    }
  }

  /** Returns the {@link Path}. */
  int tryEnter() {
    long self = Threads.currentId();
    long seen = owner;
    if (seen == self) {
      depth++;
      return Path.NESTED;
    }
    // Pairs with the store of owner in exit: we see all that earlier owners wrote.
    if (seen == 0 && UNSAFE.compareAndSetLong(this, OWNER, 0, self)) {
      depth = 1;
      return Path.ATOMIC;
    }
    return Path.NONE;
  }

  /** Enters a monitor that the current thread does not hold. */
  void enter() {
    for (int round = 0; tryEnter() == Path.NONE; round++) {
      if (!Blocking.spin(round)) {
        block();
        break;
      }
    }
    quietExits = 0;
  }

  private void block() {
    Waiter waiter = Blocking.join(this, ITS_OWNER, null);
    try {
      while (true) {
        waiter.rearm();
        wakeUpWanted = true;
        if (tryEnter() != Path.NONE) {
          return;
        }
        waiter.parkForLock(owner);
        // Spinning before the next request spares a busy owner one wake-up per exit.
        for (int round = 0; waiter.woken && Blocking.spin(round); round++) {
          if (tryEnter() != Path.NONE) {
            return;
          }
        }
      }
    } finally {
      waiter.gone = true;
      try {
        if (Blocking.leave(this, waiter, null)) {
          wakeUpWanted = true;
        }
      } catch (VirtualMachineError untidy) {
        // The lock may be held, so we must not throw.
        wakeUpWanted = true;
      }
    }
  }

  /** Undoes one entry, for whichever thread holds the monitor. Throws only before any effect. */
  void exit() {
    if (depth > 1) {
      depth--;
      return;
    }
    // Pairs with the compare-and-swap in tryEnter.
    owner = 0;
    if (wakeUpWanted) {
      wakeUpWanted = false;
      try {
        Blocking.wakeFirst(this);
      } catch (VirtualMachineError unwoken) {
        // The lock is released, so we must not throw. The waiter's nap makes up for it.
      }
    }
  }

  /** How often the current thread has entered. */
  int holdCount() {
    return owner == Threads.currentId() ? depth : 0;
  }

  /** Whether a thread seems to be parked here. This is a hint. */
  boolean hasBlockedThreads() {
    return wakeUpWanted;
  }
}
