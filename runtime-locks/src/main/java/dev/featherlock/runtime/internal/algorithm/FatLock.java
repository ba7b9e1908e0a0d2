package dev.featherlock.runtime.internal.algorithm;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.events.Path;
import dev.featherlock.runtime.internal.parking.QueuedLock;
import dev.featherlock.runtime.internal.parking.Waiter;
import dev.featherlock.runtime.internal.storage.WeakTable;
import dev.featherlock.runtime.internal.vm.Heap;
import dev.featherlock.runtime.internal.vm.Threads;
import org.jspecify.annotations.Nullable;

/** The heavyweight monitor behind an inflated lock word: a holder, a full count and a queue. */
final class FatLock extends WeakTable.Node<Object> {
  /*
   * The papers put the fat lock's address or index in the lock word. The collector would not follow
   * that, so a weak table ties the fat lock to its lock record instead, and it is collected with
   * that record.
   *
   * Newcomers barge. A blocked thread sets wakeUpWanted and then tries the lock; an exit clears the
   * holder and then reads wakeUpWanted. All four accesses are volatile, so one sees the other. The
   * exit clears the request, and the thread that it wakes renews it for those still queued.
   *
   * A caller that has no stack left for a call may give up an outermost entry by clearing the
   * holder. The timed parks of blocked threads then make up for the missing wake-up.
   */

  private static final WeakTable<Object, FatLock> ALL = new WeakTable<>();
  private static final long HOLDER = UNSAFE.objectFieldOffset(FatLock.class, "holder");

  private static final QueuedLock ITS_HOLDER =
      new QueuedLock() {
        @Override
        public long blockingThreadId(Object key) {
          return ((FatLock) key).holder;
        }

        @Override
        public void releaseOnBehalf(Object key) {
          ((FatLock) key).exit();
        }
      };

  /** The id of the holding thread, or zero. */
  volatile long holder;

  /** How many times the holder has entered. */
  int depth;

  /** The number of outermost exits since a thread last had to wait. Only the holder uses it. */
  int quietExits;

  /** How often the lock word has been deflated, up to a limit. Only the holder uses it. */
  int deflations;

  private volatile boolean wakeUpWanted;

  private FatLock(Object record) {
    super(record);
  }

  /**
   * Returns the lock record's fat lock, and creates it if necessary. One that is held already
   * exists, so finding it allocates nothing.
   */
  static FatLock of(Object record) {
    FatLock fat = ALL.find(record);
    return fat != null ? fat : ALL.putIfAbsent(record, new FatLock(record));
  }

  /** Like {@link #of}, but returns null if there is no heap to create the fat lock. */
  static @Nullable FatLock tryOf(Object record) {
    try {
      return Heap.wasFullLately() ? ALL.find(record) : of(record);
    } catch (OutOfMemoryError full) {
      Heap.noteFull();
      return null;
    }
  }

  /** Enters the monitor if that needs no waiting, and returns the {@link Path}. */
  int tryEnter() {
    long self = Threads.currentId();
    long seen = holder;
    if (seen == self) {
      depth++;
      return Path.NESTED;
    }
    // Pairs with the store of holder in exit: we see all that earlier holders wrote.
    if (seen == 0 && UNSAFE.compareAndSetLong(this, HOLDER, 0, self)) {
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
    Waiter waiter = Blocking.join(this, ITS_HOLDER, null);
    try {
      while (true) {
        waiter.rearm();
        wakeUpWanted = true;
        if (tryEnter() != Path.NONE) {
          return;
        }
        waiter.parkForLock(holder);
        // Spinning before the next request spares a busy holder one wake-up per exit.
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
    holder = 0;
    if (wakeUpWanted) {
      wakeUpWanted = false;
      try {
        Blocking.wakeFirst(this);
      } catch (VirtualMachineError unwoken) {
        // The lock is released, so we must not throw. The waiter retries after its timed park.
      }
    }
  }

  /** How often the current thread has entered. */
  int holdCount() {
    return holder == Threads.currentId() ? depth : 0;
  }

  /** Whether a thread seems to be parked here. This is a hint. */
  boolean hasBlockedThreads() {
    return wakeUpWanted;
  }
}
