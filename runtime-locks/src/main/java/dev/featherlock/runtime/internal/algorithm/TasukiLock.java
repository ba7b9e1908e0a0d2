package dev.featherlock.runtime.internal.algorithm;

import static dev.featherlock.runtime.internal.algorithm.ThinLock.FREED;
import static dev.featherlock.runtime.internal.algorithm.ThinLock.IS_FAT;
import static dev.featherlock.runtime.internal.algorithm.ThinLock.SHAPE;
import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.metrics.Path;
import dev.featherlock.runtime.internal.parking.Waiter;
import dev.featherlock.runtime.internal.storage.Family;
import dev.featherlock.runtime.internal.storage.LockKind;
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
   * The word is ThinLock's. The contention bit is in the flags, so that a rival can set it without
   * writing a word that is its holder's.
   *
   *   word        CONTENTION  the monitor (FatLock) is     the outermost release
   *   flat, free     any      free, or held for a moment
   *   flat, held      0       free, or held for a moment   stores "free"
   *   flat, held      1       free, or held for a moment   stores "free", and wakes one rival
   *   fat            any      the lock                     deflates, if it has been quiet
   *
   * Invariant: the shape changes only in the hands of the monitor's owner, who also holds the flat
   * lock or finds it free. So a thread that is in the monitor and sees a fat word has the lock.
   *
   * A rival that finds the word flat and held sets CONTENTION and waits. The release clears the bit
   * and wakes one rival, who sets it again or inflates; inflating wakes the rest, who then queue
   * for the monitor. A release stores the word and loads the bit with no fence between, so it can
   * miss a bit that is set at that instant. The rival's first nap is short, and covers that.
   *
   * In the paper, rivals wait in the monitor's wait set, and a flat release enters the monitor to
   * notify. It could block there for a whole critical section, while holding other locks. Here
   * rivals wait in the holder's entry queue, and a release never blocks.
   */

  private static final int CONTENTION = 1;

  /** Each deflation makes the next wait for one more quiet release, up to this many. */
  private static final int MOST_PATIENCE = 64;

  @Stable final Transitions transitions;

  TasukiLock(Transitions transitions) {
    this.transitions = transitions;
  }

  @Override
  public int tryAcquire(Object holder, Family family) {
    int path = tryFast(holder, family);
    if (path != Path.NONE) {
      return path;
    }
    long word = read(holder, family);
    int depth = flatDepth(word);
    FatLock monitor = depth == 0 && flatHolder(word) != 0 ? null : FatLock.tryOf(holder);
    if (monitor == null) {
      return Path.NONE;
    }
    if (depth > 0) {
      inflateForOverflow(holder, family, monitor, depth + 1);
      return Path.NESTED;
    }
    return enterMonitor(holder, family, monitor, false);
  }

  @Override
  public void acquireContended(Object holder, Family family) {
    FatLock monitor = FatLock.of(holder);
    while (enterMonitor(holder, family, monitor, true) == Path.NONE) {
      awaitFlatRelease(holder, family);
    }
  }

  /** Enters the monitor, and stays in it if the word is fat or can be made so. */
  private int enterMonitor(Object holder, Family family, FatLock monitor, boolean blocking) {
    if (blocking) {
      monitor.enter();
    } else {
      int path = monitor.tryEnter();
      if (path != Path.ATOMIC) {
        return path;
      }
    }
    try {
      if (isFat(read(holder, family))) {
        return Path.ATOMIC;
      }
      if (!tryInflate(holder, family)) {
        monitor.exit();
        return Path.NONE;
      }
    } catch (VirtualMachineError overflow) {
      monitor.owner = 0;
      throw overflow;
    }
    try {
      announceInflation(holder, family);
    } catch (VirtualMachineError unwoken) {
      // The lock is held, so we must not throw. The rivals' naps make up for it.
    }
    return Path.ATOMIC;
  }

  private void inflateForOverflow(Object holder, Family family, FatLock monitor, int depth) {
    // While the word is flat, nobody stays in the monitor.
    while (monitor.tryEnter() == Path.NONE) {
      Carriers.giveWay();
    }
    try {
      inflate(holder, family);
    } catch (VirtualMachineError overflow) {
      monitor.owner = 0;
      throw overflow;
    }
    monitor.depth = depth;
    try {
      announceInflation(holder, family);
    } catch (VirtualMachineError unwoken) {
      // The acquisition is counted, so we must not throw. The rivals' naps make up for it.
    }
  }

  private void announceInflation(Object holder, Family family) {
    // A full fence: a rival that joins the queue too late to be woken sees the fat word.
    UNSAFE.getAndBitwiseAndInt(holder, family.flags, ~CONTENTION);
    Blocking.wakeAll(holder);
    transitions.inflated(holder);
  }

  /** Returns once the word has been seen free or fat. */
  private void awaitFlatRelease(Object holder, Family family) {
    Waiter waiter = Blocking.join(holder, this, null);
    try {
      while (true) {
        waiter.rearm();
        // A full fence: either the load below sees a release, or a later release sees the bit.
        UNSAFE.getAndBitwiseOrInt(holder, family.flags, CONTENTION);
        long flatHolder = flatHolder(read(holder, family));
        if (flatHolder == 0) {
          return;
        }
        waiter.parkForLock(flatHolder);
      }
    } finally {
      waiter.gone = true;
      Blocking.leave(holder, waiter, null);
    }
  }

  @Override
  @ForceInline
  public void release(Object holder, Family family) {
    int outcome = releaseFlat(holder, family);
    if (outcome == FREED) {
      try {
        if ((UNSAFE.getIntOpaque(holder, family.flags) & CONTENTION) != 0) {
          notifyRival(holder, family);
        }
      } catch (VirtualMachineError unwoken) {
        // The lock is released, so we must not throw. The rival's nap makes up for it.
      }
    } else if (outcome == IS_FAT) {
      releaseFat(holder, family);
    }
  }

  @DontInline
  private static void notifyRival(Object holder, Family family) {
    // Pairs with the setting in awaitFlatRelease: whoever set the bit is in the queue by now.
    UNSAFE.getAndBitwiseAndInt(holder, family.flags, ~CONTENTION);
    Blocking.wakeFirst(holder);
  }

  @DontInline
  private void releaseFat(Object holder, Family family) {
    FatLock monitor = FatLock.of(holder);
    if (monitor.depth > 1
        || monitor.hasBlockedThreads()
        || monitor.quietExits++ < monitor.deflations) {
      monitor.exit();
      return;
    }
    monitor.deflations = Math.min(monitor.deflations + 1, MOST_PATIENCE);
    monitor.quietExits = 0;
    transitions.deflated(holder);
    deflate(holder, family);
    try {
      monitor.exit();
    } catch (VirtualMachineError overflow) {
      // Deflating released the lock, so we must not throw.
      monitor.owner = 0;
    }
  }

  @Override
  public long ownerId(Object holder, Family family) {
    long word = read(holder, family);
    return isFat(word) ? FatLock.of(holder).owner : flatHolder(word);
  }

  /** Those in the holder's own queue wait only while the word is flat. */
  @Override
  public long threadInTheWay(Object holder) {
    return flatHolder(read(holder, LockKind.ofHolder(holder).family));
  }

  @Override
  public int holdCount(Object holder, Family family) {
    long word = read(holder, family);
    return isFat(word) ? FatLock.of(holder).holdCount() : flatDepth(word);
  }

  static long read(Object holder, Family family) {
    // Pairs with each store that frees or inflates the word. Volatile, for awaitFlatRelease.
    return UNSAFE.getLongVolatile(holder, family.word);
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
  int tryFast(Object holder, Family family) {
    return ThinLock.tryLock(holder, family, free());
  }

  /** Returns what {@link ThinLock#unlock} does. */
  @ForceInline
  int releaseFlat(Object holder, Family family) {
    return ThinLock.unlock(holder, family, free());
  }

  /** Acquires a free flat lock and inflates it, in one step. The caller owns the monitor. */
  boolean tryInflate(Object holder, Family family) {
    // Pairs with the store in releaseFlat: we see all that flat holders wrote.
    return UNSAFE.compareAndSetLong(holder, family.word, free(), free() | SHAPE);
  }

  /** Inflates a flat lock that the caller holds, as it does the monitor. */
  void inflate(Object holder, Family family) {
    // Pairs with the load in read: whoever sees the shape sees the monitor's owner.
    UNSAFE.putLongRelease(holder, family.word, free() | SHAPE);
  }

  /** Makes a fat word flat and free, which releases the lock. */
  void deflate(Object holder, Family family) {
    // Pairs with the compare-and-swap in tryFast.
    UNSAFE.putLongRelease(holder, family.word, free());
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
