package dev.featherlock.runtime.internal.profile;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.Memory;
import dev.featherlock.runtime.internal.vm.Threads;
import java.lang.ref.WeakReference;
import java.util.concurrent.atomic.AtomicInteger;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Stable;
import org.jspecify.annotations.Nullable;

/** A few exact counters that a busy thread increments with no atomic instruction. */
final class StripedCounters {
  /*
   * A thread's id picks one slot. The slot's cell has two banks of counters: its owner alone writes
   * the first, with plain stores, and any other thread adds atomically to the second. While a slot
   * has no cell, its threads add atomically to one common bank. A counter is the sum of all banks.
   *
   * Every PERIOD atomic additions, the thread that made the last one tries to own its slot's cell.
   * It makes one if there is none and the budget allows, or inherits that of a thread that has
   * ended. So cold sites and short-lived threads cost no memory, however many there are.
   *
   * Counts never move between banks and cells are never dropped, so a reader needs no lock and
   * never sees a counter go down.
   */

  /** How many counters there are. */
  static final int COUNTERS = 6;

  static final int PERIOD = 256;

  static final int SLOTS = 256;

  // A cell is a long[]. Other threads read its owner, so that is a cache line away from the owner's
  // bank, and the gap at the end keeps the next cell's owner as far.
  private static final int OWNER = 0;
  private static final int OTHERS_BANK = 1;
  private static final int OWNERS_BANK = 8;
  private static final int CELL_LENGTH = 20;

  private final long[] common = new long[COUNTERS];
  private final AtomicInteger budget;

  /** Null until a counter is busy. Readers race with the write, and may miss it for a while. */
  @Stable private long @Nullable [] @Nullable [] slots;

  /**
   * The cell that was made first, which compiled code reaches at a constant address. It is not
   * declared as an array, because its elements would be taken for constants too.
   */
  @Stable private @Nullable Object first;

  /** The thread that owns each slot's cell. Guarded by this object's monitor. */
  private @Nullable WeakReference<?>[] owners = {};

  /**
   * Makes counters that are all zero.
   *
   * @param budget how many more cells may be made, here and wherever else it is used
   */
  StripedCounters(AtomicInteger budget) {
    this.budget = budget;
  }

  /** Increments a counter if the current thread, whose id is given, owns a cell. */
  @ForceInline
  boolean tryIncrement(long self, int counter) {
    if (first instanceof long[] cell && incrementIfOwned(cell, self, counter)) {
      return true;
    }
    long[][] all = slots;
    long[] cell = all == null ? null : all[slot(self)];
    return cell != null && incrementIfOwned(cell, self, counter);
  }

  @ForceInline
  private static boolean incrementIfOwned(long[] cell, long self, int counter) {
    if (UNSAFE.getLong(cell, Memory.longAt(OWNER)) != self) {
      return false;
    }
    // The store is plain, because an opaque store would make the JIT load again all that it had in
    // registers. A reader may get it late, but at the latest with the release of the lock that is
    // counted.
    long offset = Memory.longAt(OWNERS_BANK + counter);
    UNSAFE.putLong(cell, offset, UNSAFE.getLong(cell, offset) + 1);
    return true;
  }

  /** Increments a counter on behalf of the current thread, whose id is given. */
  @ForceInline
  void increment(long self, int counter) {
    if (!tryIncrement(self, counter)) {
      incrementAtomically(self, counter);
    }
  }

  /** Whether any counter has ever reached {@link #PERIOD}. */
  boolean isBusy() {
    return slots != null;
  }

  @DontInline
  private void incrementAtomically(long self, int counter) {
    long[][] all = slots;
    long[] cell = all == null ? null : all[slot(self)];
    // This is atomic only so that no count is lost. It orders nothing.
    long before =
        cell == null
            ? UNSAFE.getAndAddLong(common, Memory.longAt(counter), 1)
            : UNSAFE.getAndAddLong(cell, Memory.longAt(OTHERS_BANK + counter), 1);
    if ((before + 1) % PERIOD == 0
        && (all == null || cell != null || budget.get() > 0)
        && !DroppedEvents.heapIsShort()) {
      Carriers.pin();
      try {
        tryToOwnCell(Thread.currentThread());
      } finally {
        Carriers.unpin();
      }
    }
  }

  private synchronized void tryToOwnCell(Thread self) {
    long[][] all = slots;
    if (all == null) {
      owners = new WeakReference<?>[SLOTS];
      all = new long[SLOTS][];
      // As after a constructor: those who race with us must see the array's length and nulls.
      UNSAFE.storeFence();
      slots = all;
    }
    long id = Threads.idOf(self);
    int slot = slot(id);
    // Seeing that a thread has ended also shows us its last counts (JLS 17.4.4).
    WeakReference<?> previous = owners[slot];
    if (previous != null && previous.get() instanceof Thread owner && owner.isAlive()) {
      return;
    }
    long[] cell = all[slot];
    if (cell == null) {
      if (budget.get() <= 0) {
        return;
      }
      cell = new long[CELL_LENGTH];
      budget.decrementAndGet();
      // Pairs with the dependent loads of other threads: they never see the cell before its zeros.
      UNSAFE.putReferenceRelease(all, Memory.referenceAt(slot), cell);
    }
    if (first == null) {
      first = cell;
    }
    owners[slot] = new WeakReference<>(self);
    UNSAFE.putLongOpaque(cell, Memory.longAt(OWNER), id);
  }

  /** The value of each counter. */
  long[] sum() {
    long[] sums = new long[COUNTERS];
    addBank(sums, common, 0);
    long[][] all = slots;
    for (int slot = 0; all != null && slot < SLOTS; slot++) {
      // Pairs with the release in tryToOwnCell.
      if (UNSAFE.getReferenceAcquire(all, Memory.referenceAt(slot)) instanceof long[] cell) {
        addBank(sums, cell, OWNERS_BANK);
        addBank(sums, cell, OTHERS_BANK);
      }
    }
    return sums;
  }

  private static void addBank(long[] sums, long[] cell, int bank) {
    for (int i = 0; i < COUNTERS; i++) {
      sums[i] += UNSAFE.getLongOpaque(cell, Memory.longAt(bank + i));
    }
  }

  @ForceInline
  private static int slot(long threadId) {
    return (int) threadId & (SLOTS - 1);
  }
}
