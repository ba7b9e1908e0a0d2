package dev.featherlock.runtime.internal.algorithm;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.metrics.Path;
import dev.featherlock.runtime.internal.parking.Partition;
import dev.featherlock.runtime.internal.parking.Queues;
import dev.featherlock.runtime.internal.parking.Waiter;
import dev.featherlock.runtime.internal.storage.Family;
import dev.featherlock.runtime.internal.vm.Threads;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Stable;

/**
 * Bacon, "Featherweight Monitors with Bacon Bits": one compare-and-swap to lock and one to unlock,
 * and threads get the lock in the order in which they queued for it.
 */
final class BaconLock extends LockAlgorithm {
  /*
   * The word is the Bacon bit, a short count (5 bits) and a thread id (40). The paper's lock table
   * is the table of partitions, and its fat locks are their Queues.
   *
   *   Bacon bit  count      thread  state                   the fat lock has
   *       0        0          0     free                    -
   *       0      depth - 1  holder  held                    -
   *       1      depth - 1  holder  held and wanted         the queue
   *      any      full      holder  held 32 deep, or more   the rest of the depth, if any
   *
   * The invariant: the Bacon bit changes only under the partition's lock, as the queue does. It is
   * the head of that queue, as far as a release can tell: the compare-and-swap that unlocks fails
   * if it is set. The release then writes the first queued thread's id into the word, so a wanted
   * lock is never free and nobody can barge. A fat lock goes away as soon as it is empty.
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
      // Pairs with the writes in release and dequeueNextLocker: we see what earlier holders wrote.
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
    if (path != Path.NONE || !holds(holder, family)) {
      return path;
    }
    deeplyNestedEnter(holder);
    return Path.NESTED;
  }

  private void deeplyNestedEnter(Object holder) {
    Partition partition = Partition.of(holder);
    synchronized (partition) {
      Queues fat = partition.open(holder);
      fat.overflowCount++;
      try {
        if (fat.overflowCount == 1 && fat.entering.first() == null) {
          transitions.inflated(holder);
        }
      } catch (StackOverflowError uncounted) {
        // The acquisition is counted, so we must not throw.
      }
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
          waiter = Blocking.join(holder, transitions);
        }
      }
    }
    suspend(holder, family, waiter);
  }

  private boolean tryBeforeQueueing(Object holder, Family family) {
    long start = System.nanoTime();
    int round = 0;
    do {
      // Spinning is of no use while there is a queue, and its first thread needs a processor.
      if ((read(holder, family) & BACON_BIT) == 0 && Blocking.spin(round)) {
        round++;
      } else {
        Thread.yield();
      }
      if (tryFast(holder, family) != Path.NONE) {
        return true;
      }
    } while (System.nanoTime() - start < QUEUE_AFTER_NANOS);
    return false;
  }

  /** Returns once the lock has been handed to the current thread. */
  private void suspend(Object holder, Family family, Waiter waiter) {
    try {
      while (!holds(holder, family)) {
        waiter.parkForLock(read(holder, family) & THREAD);
      }
    } catch (Error failure) {
      // Under the partition's lock, so that no hand-off comes after we have given up.
      synchronized (Partition.holding(waiter)) {
        if (!holds(holder, family)) {
          Blocking.leave(holder, waiter, transitions);
          throw failure;
        }
      }
    }
    // The releasing thread has taken us out of the queue, unless its stack overflowed.
    Blocking.leave(holder, waiter, null);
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
    if (count == 0) {
      dequeueNextLocker(holder, family);
    } else if (count != COUNT || !deeplyNestedExit(holder)) {
      UNSAFE.getAndAddLong(holder, family.word, -ONE);
    }
  }

  /** Returns false if the fat lock has none of the depth. */
  private boolean deeplyNestedExit(Object holder) {
    Partition partition = Partition.of(holder);
    synchronized (partition) {
      Queues fat = partition.find(holder);
      if (fat == null || fat.overflowCount == 0) {
        return false;
      }
      fat.overflowCount--;
      try {
        deflateIfUnused(holder, partition, fat);
      } catch (StackOverflowError overflow) {
        // The release will be made again, and the table must not keep the holder for good.
        fat.overflowCount++;
        throw overflow;
      }
      return true;
    }
  }

  private void dequeueNextLocker(Object holder, Family family) {
    Waiter locker;
    Partition partition = Partition.of(holder);
    synchronized (partition) {
      Queues fat = partition.find(holder);
      locker = fat == null ? null : fat.entering.first();
      if (fat == null || locker == null) {
        // Whoever set the bit has given up. Pairs with the compare-and-swap in tryFast.
        UNSAFE.putLongRelease(holder, family.word, 0);
        return;
      }
      long next = locker.threadId | (fat.entering.hasSeveral() ? BACON_BIT : 0);
      // Pairs with the load in holds: the locker sees all that we wrote.
      UNSAFE.putLongRelease(holder, family.word, next);
      try {
        fat.forgetOwner();
        fat.entering.remove(locker);
        transitions.handedOff();
        deflateIfUnused(holder, partition, fat);
      } catch (StackOverflowError untidy) {
        // The lock is handed off, so we must not throw. The locker tidies up.
      }
    }
    try {
      locker.wake();
    } catch (VirtualMachineError unwoken) {
      // The locker finds out after its nap.
    }
  }

  private void deflateIfUnused(Object holder, Partition partition, Queues fat) {
    if (Blocking.isUnused(fat)) {
      transitions.deflated(holder);
      partition.closeIfIdle(fat);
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
    if ((word & COUNT) != COUNT) {
      return depth;
    }
    Partition partition = Partition.of(holder);
    synchronized (partition) {
      Queues fat = partition.find(holder);
      return depth + (fat == null ? 0 : fat.overflowCount);
    }
  }

  private static boolean holds(Object holder, Family family) {
    return (read(holder, family) & THREAD) == Threads.currentId();
  }

  private static long read(Object holder, Family family) {
    // Pairs with the hand-off in dequeueNextLocker.
    return UNSAFE.getLongVolatile(holder, family.word);
  }
}
