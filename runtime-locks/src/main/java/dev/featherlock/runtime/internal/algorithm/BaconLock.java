package dev.featherlock.runtime.internal.algorithm;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.metrics.Path;
import dev.featherlock.runtime.internal.parking.Partition;
import dev.featherlock.runtime.internal.parking.Waiter;
import dev.featherlock.runtime.internal.storage.Family;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.Threads;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Stable;
import org.jspecify.annotations.Nullable;

/**
 * Bacon, "Featherweight Monitors with Bacon Bits": one compare-and-swap to lock and one to unlock,
 * and threads get the lock in the order in which they queued for it.
 */
final class BaconLock extends LockAlgorithm {
  /*
   * The word is the Bacon bit, a short count (5 bits) and a thread id (40). The paper's lock table
   * is the table of partitions, and its fat locks are their Queues.
   *
   *   Bacon bit  count      thread  state
   *       0        0          0     free
   *       0      depth - 1  holder  held
   *       1      depth - 1  holder  held, and wanted by those in the queue
   *       1        0          0     handed to the first in the queue, who has yet to take it
   *      any      full      holder  held 32 deep or more; the flags have the rest of the depth
   *
   * The invariant: the Bacon bit changes only under the partition's lock, as the queue does. It is
   * the head of that queue, as far as a release can tell: the compare-and-swap that unlocks fails
   * if it is set. The release then leaves the bit alone in the word and wakes the first queued thread,
   * and only that thread may take such a word, so nobody can barge. A fat lock goes away as soon as
   * it is empty.
   *
   * The paper's release makes the first thread the holder at once. That thread may never run, as a
   * virtual thread without a carrier or a suspended one. So here anybody may take the word in place of
   * a first thread that is not sure to run. The paper also counts deep nesting in the fat lock, which
   * would make nesting depend on an allocation.
   *
   * A hand-off costs a thread switch. If each thread queued again at once, as in the paper, a busy
   * lock would pay that at every acquisition from its first collision on. So a rival waits a moment
   * before it queues, which lets such a convoy drain. It takes only a lock that has no queue.
   *
   * A rival may set the bit at any time, so even the holder changes the count atomically.
   *
   * Unstructured locking, for which the paper also sets the bit, never gets here: such code has the
   * object handed back to the JVM's monitor.
   */

  private static final long THREAD = (1L << Threads.ID_BITS) - 1;
  private static final long ONE = 1L << Threads.ID_BITS;
  private static final long COUNT = 31 * ONE;
  private static final long BACON_BIT = 32 * ONE;

  /** Long enough for a queue of a dozen threads with short critical sections to drain. */
  private static final long QUEUE_AFTER_NANOS = 200_000;

  @Stable private final Transitions transitions;

  BaconLock(Transitions transitions) {
    this.transitions = transitions;
  }

  @Override
  @ForceInline
  int tryFast(Object holder, Family family) {
    long self = Threads.currentId();
    // Looking first spares a nested acquisition the paper's failed compare-and-swap.
    long word = UNSAFE.getLongOpaque(holder, family.word);
    if (word == 0) {
      // Pairs with the writes in release and handOff: we see what earlier holders wrote.
      return UNSAFE.compareAndSetLong(holder, family.word, 0, self) ? Path.ATOMIC : Path.NONE;
    }
    if ((word & THREAD) == self && (word & COUNT) != COUNT) {
      UNSAFE.getAndAddLong(holder, family.word, ONE);
      return Path.NESTED;
    }
    return Path.NONE;
  }

  @Override
  public int tryAcquire(Object holder, Family family) {
    int path = tryFast(holder, family);
    if (path != Path.NONE) {
      return path;
    }
    if (!holds(holder, family)) {
      return tryTakeHandedOff(holder, family, null) ? Path.ATOMIC : Path.NONE;
    }
    // Only the holder touches the flags.
    UNSAFE.putInt(holder, family.flags, UNSAFE.getInt(holder, family.flags) + 1);
    return Path.NESTED;
  }

  /**
   * Takes a lock that has been handed off, if that was to this waiter or to one that may not run.
   */
  private static boolean tryTakeHandedOff(Object holder, Family family, @Nullable Waiter self) {
    if (read(holder, family) != BACON_BIT) {
      return false;
    }
    Partition partition = Partition.of(holder);
    synchronized (partition) {
      Waiter first = Blocking.first(holder, partition);
      if (first != null && first != self && first.isSureToRun()) {
        if (!first.woken) {
          // Only a thread that has been woken can be found not to answer.
          first.wake();
        }
        return false;
      }
      // Pairs with the store in handOff: we see all that earlier holders wrote.
      return UNSAFE.compareAndSetLong(
          holder, family.word, BACON_BIT, BACON_BIT | Threads.currentId());
    }
  }

  /** The paper's enqueueForLock. */
  @Override
  public void acquireContended(Object holder, Family family) {
    if (tryBeforeQueueing(holder, family)) {
      return;
    }
    Partition partition = Partition.of(holder);
    Waiter waiter = null;
    while (waiter == null) {
      if (tryFast(holder, family) != Path.NONE) {
        return;
      }
      synchronized (partition) {
        long word = read(holder, family);
        // Races with the compare-and-swap in release: either that fails, or this does.
        if (word != 0 && UNSAFE.compareAndSetLong(holder, family.word, word, word | BACON_BIT)) {
          waiter = Blocking.join(holder, this, transitions);
        }
      }
    }
    try {
      suspend(holder, family, waiter);
    } finally {
      waiter.gone = true;
      try {
        dequeue(holder, family, waiter);
      } catch (VirtualMachineError untidy) {
        // The lock may be held, so we must not throw. Its release clears a bit that is left over.
      }
    }
  }

  private boolean tryBeforeQueueing(Object holder, Family family) {
    long start = System.nanoTime();
    int round = 0;
    do {
      // Spinning is of no use while there is a queue, and its first thread needs a processor.
      if ((read(holder, family) & BACON_BIT) == 0 && Blocking.spin(round)) {
        round++;
      } else {
        Carriers.giveWay();
      }
      if (tryFast(holder, family) != Path.NONE) {
        return true;
      }
    } while (System.nanoTime() - start < QUEUE_AFTER_NANOS && !Carriers.monitorWouldUnmount());
    return false;
  }

  /** Returns once the current thread holds the lock. */
  private static void suspend(Object holder, Family family, Waiter waiter) {
    while (true) {
      waiter.rearm();
      if (tryTakeHandedOff(holder, family, waiter)) {
        return;
      }
      waiter.parkForLock(read(holder, family) & THREAD);
    }
  }

  private void dequeue(Object holder, Family family, Waiter waiter) {
    synchronized (Partition.holding(waiter)) {
      if (!Blocking.leave(holder, waiter, transitions)) {
        UNSAFE.getAndBitwiseAndLong(holder, family.word, ~BACON_BIT);
      }
    }
  }

  @Override
  @ForceInline
  public void release(Object holder, Family family) {
    // The word says who the holder is, since another thread may be releasing on its behalf.
    long word = UNSAFE.getLongOpaque(holder, family.word);
    // Pairs with the compare-and-swap in tryFast.
    if ((word & ~THREAD) != 0 || !UNSAFE.compareAndSetLong(holder, family.word, word, 0)) {
      releaseSlowly(holder, family, word & COUNT);
    }
  }

  @DontInline
  private void releaseSlowly(Object holder, Family family, long count) {
    int excess = count == COUNT ? UNSAFE.getInt(holder, family.flags) : 0;
    if (excess > 0) {
      UNSAFE.putInt(holder, family.flags, excess - 1);
    } else if (count != 0) {
      UNSAFE.getAndAddLong(holder, family.word, -ONE);
    } else {
      Carriers.pin();
      try {
        handOff(holder, family);
      } finally {
        try {
          Carriers.unpin();
        } catch (VirtualMachineError stillPinned) {
          // The lock may be released, so we must not throw.
        }
      }
    }
  }

  /** The paper's dequeueNextLocker. */
  private void handOff(Object holder, Family family) {
    boolean wanted;
    Partition partition = Partition.of(holder);
    synchronized (partition) {
      // Whoever set the bit may have given up.
      wanted = Blocking.first(holder, partition) != null;
      // Pairs with the compare-and-swaps in tryFast and tryTakeHandedOff.
      UNSAFE.putLongRelease(holder, family.word, wanted ? BACON_BIT : 0);
    }
    try {
      if (wanted) {
        transitions.handedOff();
        Blocking.wakeFirst(holder);
      }
    } catch (VirtualMachineError unwoken) {
      // The lock is released, so we must not throw. The waiter's nap makes up for it.
    }
  }

  @Override
  public long ownerId(Object holder, Family family) {
    return read(holder, family) & THREAD;
  }

  @Override
  public int holdCount(Object holder, Family family) {
    long word = read(holder, family);
    if ((word & THREAD) != Threads.currentId()) {
      return 0;
    }
    int depth = (int) ((word & COUNT) / ONE) + 1;
    return depth + UNSAFE.getInt(holder, family.flags);
  }

  private static boolean holds(Object holder, Family family) {
    return (read(holder, family) & THREAD) == Threads.currentId();
  }

  private static long read(Object holder, Family family) {
    // Volatile, so that a waiter looks at the word only after it has cleared its wake-up.
    return UNSAFE.getLongVolatile(holder, family.word);
  }
}
