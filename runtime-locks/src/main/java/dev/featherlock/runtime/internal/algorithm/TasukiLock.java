package dev.featherlock.runtime.internal.algorithm;

import static dev.featherlock.runtime.internal.algorithm.ThinLock.FREED;
import static dev.featherlock.runtime.internal.algorithm.ThinLock.IS_FAT;
import static dev.featherlock.runtime.internal.algorithm.ThinLock.SHAPE;
import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.events.LockListener;
import dev.featherlock.runtime.internal.events.Path;
import dev.featherlock.runtime.internal.events.Transition;
import dev.featherlock.runtime.internal.parking.Waiter;
import dev.featherlock.runtime.internal.policy.WaitingPolicy;
import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.storage.LockedClass;
import dev.featherlock.runtime.internal.vm.Carriers;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Stable;

/**
 * Onodera and Kawachiya's Tasuki lock, as figure 13 of "Asymmetric Spin Lock and Its Application to
 * Java" gives it: a thin lock that never busy-waits, and deflates when contention is over.
 */
class TasukiLock extends LockAlgorithm {
  /*
   * The word is ThinLock's. The contention bit is in the flags, so that a contender can set it
   * without writing a word that only the holder may write.
   *
   *   word        CONTENTION  the monitor (FatLock) is     the outermost release
   *   flat, free     any      free, or held for a moment
   *   flat, held      0       free, or held for a moment   stores "free"
   *   flat, held      1       free, or held for a moment   stores "free", and wakes one contender
   *   fat            any      the lock                     deflates, if it has been quiet
   *
   * Invariant: the shape is changed only by the monitor's holder, who also holds the flat lock or
   * finds it free. So a thread that is in the monitor and sees a fat word has the lock.
   *
   * A contender that finds the word flat and held sets CONTENTION and waits. The release clears the
   * bit and wakes one contender, who sets it again or inflates; inflating wakes the rest, who then
   * queue for the monitor. A release stores the word and loads the bit with no fence between, so it
   * can miss a bit that is set at that instant. The contender's first park is short, and covers
   * that.
   *
   * In the paper, contenders wait in the monitor's wait set, and a flat release enters the monitor
   * to notify. It could block there for a whole critical section, while holding other locks. Here
   * contenders wait in the lock record's entry queue, and a release never blocks.
   */

  private static final int CONTENTION = 1;

  @Stable final LockListener listener;

  TasukiLock(LockListener listener) {
    this.listener = listener;
  }

  @Override
  public int tryAcquire(Object record, Domain domain) {
    int path = tryFast(record, domain);
    if (path != Path.NONE) {
      return path;
    }
    long word = read(record, domain);
    int depth = flatDepth(word);
    FatLock monitor = depth == 0 && flatHolder(word) != 0 ? null : FatLock.tryOf(record);
    if (monitor == null) {
      return Path.NONE;
    }
    if (depth > 0) {
      inflateForOverflow(record, domain, monitor, depth + 1);
      return Path.NESTED;
    }
    return enterMonitor(record, domain, monitor, false);
  }

  @Override
  void acquireContended(Object record, Domain domain) {
    FatLock monitor = FatLock.of(record);
    while (enterMonitor(record, domain, monitor, true) == Path.NONE) {
      awaitFlatRelease(record, domain);
    }
  }

  /** Enters the monitor, and stays in it if the word is fat or can be made so. */
  private int enterMonitor(Object record, Domain domain, FatLock monitor, boolean blocking) {
    if (blocking) {
      monitor.enter();
    } else {
      int path = monitor.tryEnter();
      if (path != Path.ATOMIC) {
        return path;
      }
    }
    try {
      if (isFat(read(record, domain))) {
        return Path.ATOMIC;
      }
      if (!tryInflate(record, domain)) {
        monitor.exit();
        return Path.NONE;
      }
    } catch (VirtualMachineError overflow) {
      monitor.holder = 0;
      throw overflow;
    }
    try {
      announceInflation(record, domain);
    } catch (VirtualMachineError unwoken) {
      // The lock is held, so we must not throw. The contenders retry after their timed parks.
    }
    return Path.ATOMIC;
  }

  private void inflateForOverflow(Object record, Domain domain, FatLock monitor, int depth) {
    // While the word is flat, nobody stays in the monitor.
    while (monitor.tryEnter() == Path.NONE) {
      Carriers.giveWay();
    }
    try {
      inflate(record, domain);
    } catch (VirtualMachineError overflow) {
      monitor.holder = 0;
      throw overflow;
    }
    monitor.depth = depth;
    try {
      announceInflation(record, domain);
    } catch (VirtualMachineError unwoken) {
      // The acquisition is counted, so we must not throw. Contenders retry after their timed parks.
    }
  }

  private void announceInflation(Object record, Domain domain) {
    // A full fence: a contender that joins the queue too late to be woken sees the fat word.
    UNSAFE.getAndBitwiseAndInt(record, domain.flags, ~CONTENTION);
    Blocking.wakeAll(record);
    listener.transition(Transition.INFLATION, record);
  }

  /** Returns once the word has been seen free or fat. */
  private void awaitFlatRelease(Object record, Domain domain) {
    Waiter waiter = Blocking.join(record, this, null);
    try {
      while (true) {
        waiter.rearm();
        // A full fence: either the load below sees a release, or a later release sees the bit.
        UNSAFE.getAndBitwiseOrInt(record, domain.flags, CONTENTION);
        long flatHolder = flatHolder(read(record, domain));
        if (flatHolder == 0) {
          return;
        }
        waiter.parkForLock(flatHolder);
      }
    } finally {
      waiter.gone = true;
      Blocking.leave(record, waiter, null);
    }
  }

  @Override
  @ForceInline
  public void release(Object record, Domain domain) {
    int outcome = releaseFlat(record, domain);
    if (outcome == FREED) {
      try {
        if ((UNSAFE.getIntOpaque(record, domain.flags) & CONTENTION) != 0) {
          notifyContender(record, domain);
        }
      } catch (VirtualMachineError unwoken) {
        // The lock is released, so we must not throw. The contender retries after its timed park.
      }
    } else if (outcome == IS_FAT) {
      releaseFat(record, domain);
    }
  }

  @DontInline
  private static void notifyContender(Object record, Domain domain) {
    // Pairs with the setting in awaitFlatRelease: whoever set the bit is in the queue by now.
    UNSAFE.getAndBitwiseAndInt(record, domain.flags, ~CONTENTION);
    Blocking.wakeFirst(record);
  }

  @DontInline
  private void releaseFat(Object record, Domain domain) {
    FatLock monitor = FatLock.of(record);
    if (monitor.depth > 1
        || monitor.hasBlockedThreads()
        || monitor.quietExits++ < monitor.deflations) {
      monitor.exit();
      return;
    }
    monitor.deflations = Math.min(monitor.deflations + 1, WaitingPolicy.TASUKI_MAX_QUIET_RELEASES);
    monitor.quietExits = 0;
    listener.transition(Transition.DEFLATION, record);
    deflate(record, domain);
    try {
      monitor.exit();
    } catch (VirtualMachineError overflow) {
      // Deflating released the lock, so we must not throw.
      monitor.holder = 0;
    }
  }

  @Override
  public long holderId(Object record, Domain domain) {
    long word = read(record, domain);
    return isFat(word) ? FatLock.of(record).holder : flatHolder(word);
  }

  /** Threads in the lock record's own queue wait only while the word is flat. */
  @Override
  public long blockingThreadId(Object record) {
    return flatHolder(read(record, LockedClass.ofRecord(record).domain));
  }

  @Override
  public int holdCount(Object record, Domain domain) {
    long word = read(record, domain);
    return isFat(word) ? FatLock.of(record).holdCount() : flatDepth(word);
  }

  static long read(Object record, Domain domain) {
    // Pairs with each store that frees or inflates the word. Volatile, for awaitFlatRelease.
    return UNSAFE.getLongVolatile(record, domain.word);
  }

  // The rest is the flat mode: the paper's try_acquire, release, inflate and deflate, and ways to
  // read the word. AsymmetricLock replaces it. Each method throws only before it has any effect.

  /** The word of a flat lock that is free. */
  @ForceInline
  long free() {
    return 0;
  }

  @Override
  @ForceInline
  int tryFast(Object record, Domain domain) {
    return ThinLock.tryLock(record, domain, free());
  }

  /** Returns what {@link ThinLock#unlock} does. */
  @ForceInline
  int releaseFlat(Object record, Domain domain) {
    return ThinLock.unlock(record, domain, free());
  }

  /** Acquires a free flat lock and inflates it, in one step. The caller holds the monitor. */
  boolean tryInflate(Object record, Domain domain) {
    // Pairs with the store in releaseFlat: we see all that flat holders wrote.
    return UNSAFE.compareAndSetLong(record, domain.word, free(), free() | SHAPE);
  }

  /** Inflates a flat lock. The caller holds both that lock and the monitor. */
  void inflate(Object record, Domain domain) {
    // Pairs with the load in read: whoever sees the shape sees the monitor's holder.
    UNSAFE.putLongRelease(record, domain.word, free() | SHAPE);
  }

  /** Makes a fat word flat and free, which releases the lock. */
  void deflate(Object record, Domain domain) {
    // Pairs with the compare-and-swap in tryFast.
    UNSAFE.putLongRelease(record, domain.word, free());
  }

  boolean isFat(long word) {
    return (word & SHAPE) != 0;
  }

  /** The id of the thread that holds the word flat, or zero. */
  long flatHolder(long word) {
    return word & ThinLock.THREAD;
  }

  /** How deeply the current thread holds the word flat. */
  int flatDepth(long word) {
    return ThinLock.depthIn(word);
  }
}
