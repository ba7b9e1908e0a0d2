package dev.featherlock.runtime.internal.algorithm;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.events.LockListener;
import dev.featherlock.runtime.internal.events.Path;
import dev.featherlock.runtime.internal.events.Transition;
import dev.featherlock.runtime.internal.parking.Partition;
import dev.featherlock.runtime.internal.parking.Waiter;
import dev.featherlock.runtime.internal.policy.WaitingPolicy;
import dev.featherlock.runtime.internal.storage.Domain;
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
   * if it is set. The release then leaves the bit alone in the word and wakes the first queued
   * thread, and only that thread may take such a word, so nobody can barge. A fat lock goes away as
   * soon as it is empty.
   *
   * The paper's release makes the first thread the holder at once. That thread may never run, as a
   * virtual thread without a carrier or a suspended one. So here anybody may take the word in place
   * of a first thread that is not sure to run. The paper also counts deep nesting in the fat lock,
   * which would make nesting depend on an allocation.
   *
   * A hand-off costs a thread switch. If each thread queued again at once, as in the paper, a busy
   * lock would pay that at every acquisition from its first collision on. So a contender waits a
   * moment before it queues, which lets such a convoy drain. It takes only a lock that has no
   * queue.
   *
   * A contender may set the bit at any time, so even the holder changes the count atomically.
   *
   * Unstructured locking, for which the paper also sets the bit, never gets here: such code has the
   * object handed back to the JVM's monitor.
   */

  private static final long THREAD = (1L << Threads.ID_BITS) - 1;
  private static final long ONE = 1L << Threads.ID_BITS;
  private static final long COUNT = 31 * ONE;
  private static final long BACON_BIT = 32 * ONE;

  @Stable private final LockListener listener;

  BaconLock(LockListener listener) {
    this.listener = listener;
  }

  @Override
  @ForceInline
  int tryFast(Object record, Domain domain) {
    long self = Threads.currentId();
    // Loading the word first spares a nested acquisition the paper's failed compare-and-swap.
    long word = UNSAFE.getLongOpaque(record, domain.word);
    if (word == 0) {
      // Pairs with the writes in release and handOff: we see what earlier holders wrote.
      return UNSAFE.compareAndSetLong(record, domain.word, 0, self) ? Path.ATOMIC : Path.NONE;
    }
    if ((word & THREAD) == self && (word & COUNT) != COUNT) {
      UNSAFE.getAndAddLong(record, domain.word, ONE);
      return Path.NESTED;
    }
    return Path.NONE;
  }

  @Override
  public int tryAcquire(Object record, Domain domain) {
    int path = tryFast(record, domain);
    if (path != Path.NONE) {
      return path;
    }
    if (!holds(record, domain)) {
      return tryTakeHandedOff(record, domain, null) ? Path.ATOMIC : Path.NONE;
    }
    // Only the holder touches the flags.
    UNSAFE.putInt(record, domain.flags, UNSAFE.getInt(record, domain.flags) + 1);
    return Path.NESTED;
  }

  /**
   * Takes a lock that has been handed off, if that was to this waiter or to one that may not run.
   */
  private static boolean tryTakeHandedOff(Object record, Domain domain, @Nullable Waiter self) {
    if (read(record, domain) != BACON_BIT) {
      return false;
    }
    Partition partition = Partition.of(record);
    synchronized (partition) {
      Waiter first = Blocking.first(record, partition);
      if (first != null && first != self && first.isSureToRun()) {
        if (!first.woken) {
          // Only a thread that has been woken can be found not to answer.
          first.wake();
        }
        return false;
      }
      // Pairs with the store in handOff: we see all that earlier holders wrote.
      return UNSAFE.compareAndSetLong(
          record, domain.word, BACON_BIT, BACON_BIT | Threads.currentId());
    }
  }

  /** This is the paper's enqueueForLock. */
  @Override
  void acquireContended(Object record, Domain domain) {
    if (tryBeforeQueueing(record, domain)) {
      return;
    }
    Partition partition = Partition.of(record);
    Waiter waiter = null;
    while (waiter == null) {
      if (tryFast(record, domain) != Path.NONE) {
        return;
      }
      synchronized (partition) {
        long word = read(record, domain);
        // Races with the compare-and-swap in release: either that fails, or this does.
        if (word != 0 && UNSAFE.compareAndSetLong(record, domain.word, word, word | BACON_BIT)) {
          waiter = Blocking.join(record, this, listener);
        }
      }
    }
    try {
      suspend(record, domain, waiter);
    } finally {
      waiter.gone = true;
      try {
        dequeue(record, domain, waiter);
      } catch (VirtualMachineError untidy) {
        // The lock may be held, so we must not throw. Its release clears a bit that is left over.
      }
    }
  }

  private boolean tryBeforeQueueing(Object record, Domain domain) {
    long start = System.nanoTime();
    int round = 0;
    do {
      // Spinning is of no use while there is a queue, and its first thread needs a processor.
      if ((read(record, domain) & BACON_BIT) == 0 && Blocking.spin(round)) {
        round++;
      } else {
        Carriers.giveWay();
      }
      if (tryFast(record, domain) != Path.NONE) {
        return true;
      }
    } while (System.nanoTime() - start < WaitingPolicy.BACON_QUEUE_AFTER_NANOS
        && !Carriers.monitorWouldUnmount());
    return false;
  }

  /** Returns once the current thread holds the lock. */
  private static void suspend(Object record, Domain domain, Waiter waiter) {
    while (true) {
      waiter.rearm();
      if (tryTakeHandedOff(record, domain, waiter)) {
        return;
      }
      waiter.parkForLock(read(record, domain) & THREAD);
    }
  }

  private void dequeue(Object record, Domain domain, Waiter waiter) {
    synchronized (Partition.holding(waiter)) {
      if (!Blocking.leave(record, waiter, listener)) {
        UNSAFE.getAndBitwiseAndLong(record, domain.word, ~BACON_BIT);
      }
    }
  }

  @Override
  @ForceInline
  public void release(Object record, Domain domain) {
    // The word says who the holder is, since another thread may be releasing on its behalf.
    long word = UNSAFE.getLongOpaque(record, domain.word);
    // Pairs with the compare-and-swap in tryFast.
    if ((word & ~THREAD) != 0 || !UNSAFE.compareAndSetLong(record, domain.word, word, 0)) {
      releaseSlowly(record, domain, word & COUNT);
    }
  }

  @DontInline
  private void releaseSlowly(Object record, Domain domain, long count) {
    int excess = count == COUNT ? UNSAFE.getInt(record, domain.flags) : 0;
    if (excess > 0) {
      UNSAFE.putInt(record, domain.flags, excess - 1);
    } else if (count != 0) {
      UNSAFE.getAndAddLong(record, domain.word, -ONE);
    } else {
      Carriers.pin();
      try {
        handOff(record, domain);
      } finally {
        try {
          Carriers.unpin();
        } catch (VirtualMachineError stillPinned) {
          // The lock may be released, so we must not throw.
        }
      }
    }
  }

  /** This is the paper's dequeueNextLocker. */
  private void handOff(Object record, Domain domain) {
    boolean wanted;
    Partition partition = Partition.of(record);
    synchronized (partition) {
      // Whoever set the bit may have given up.
      wanted = Blocking.first(record, partition) != null;
      // Pairs with the compare-and-swaps in tryFast and tryTakeHandedOff.
      UNSAFE.putLongRelease(record, domain.word, wanted ? BACON_BIT : 0);
    }
    try {
      if (wanted) {
        listener.transition(Transition.HAND_OFF, record);
        Blocking.wakeFirst(record);
      }
    } catch (VirtualMachineError unwoken) {
      // The lock is released, so we must not throw. The waiter retries after its timed park.
    }
  }

  @Override
  public long holderId(Object record, Domain domain) {
    return read(record, domain) & THREAD;
  }

  @Override
  public int holdCount(Object record, Domain domain) {
    long word = read(record, domain);
    if ((word & THREAD) != Threads.currentId()) {
      return 0;
    }
    int depth = (int) ((word & COUNT) / ONE) + 1;
    return depth + UNSAFE.getInt(record, domain.flags);
  }

  private static boolean holds(Object record, Domain domain) {
    return (read(record, domain) & THREAD) == Threads.currentId();
  }

  private static long read(Object record, Domain domain) {
    // Volatile, so that a waiter looks at the word only after it has cleared its wake-up.
    return UNSAFE.getLongVolatile(record, domain.word);
  }
}
