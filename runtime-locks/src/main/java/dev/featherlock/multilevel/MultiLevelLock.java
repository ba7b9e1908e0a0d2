package dev.featherlock.multilevel;

import java.util.Objects;
import java.util.StringJoiner;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;

/**
 * A reentrant lock in a tree of locks. Holding it in {@link LockMode#S} or {@link LockMode#X}
 * covers all its descendants, and locking it takes the matching {@linkplain LockMode#intention()
 * intention} on each ancestor, so that coarse and fine holders exclude each other.
 *
 * <pre>{@code
 * MultiLevelLock bank = new MultiLevelLock();
 * MultiLevelLock branch = new MultiLevelLock(bank);
 * MultiLevelLock account = new MultiLevelLock(branch);
 *
 * try (var hold = account.hold(LockMode.X)) {
 *   // Write one account; others may be written at the same time.
 * }
 * try (var hold = bank.hold(LockMode.S)) {
 *   // Read every account.
 * }
 * }</pre>
 *
 * <p><b>Upgrades and downgrades.</b> A thread may hold any modes of any locks at once, and release
 * them in any order. Its own holds never block it. To change mode, lock the new one and then unlock
 * the old. A request that the thread's holds already cover, such as a downgrade, always succeeds
 * without queueing. If threads of one tree would wait for each other for ever, as two holders of S
 * do when both ask for X, the last to arrive gets a {@link DeadlockException}.
 *
 * <p><b>Order.</b> Threads that arrive while another is parked wait behind it, unless it may be
 * waiting for them. By default they may still slip past a waiter that is being woken, for about a
 * millisecond; in a fair tree they may not. {@link #tryLock(LockMode)} ignores waiters in both.
 *
 * <p><b>Memory.</b> A release happens-before each later acquisition that it would have blocked, on
 * this lock or on an ancestor or descendant.
 *
 * <p><b>Limits.</b> A thread may hold one lock 65,535 times in each mode, and 1,048,000 threads may
 * hold it in one mode. Beyond either, the call throws {@link Error} and changes nothing.
 */
public final class MultiLevelLock {
  /*
   * The protocol is that of Gray, Lorie and Putzolu, "Granularity of locks in a shared data base"
   * (1975), with each node's counts packed into the state of an AbstractQueuedLongSynchronizer.
   *
   *   Word, Node    a node's counts and flags, and its queue
   *   Lane          the fast path, which writes to no ancestor
   *   ThreadHolds   what a thread holds
   *   Request       the general path, root first
   *   WaitRoom      waiting, overtaking and deadlocks
   */

  final Node node;

  /** Creates the root of a tree that is not fair. */
  public MultiLevelLock() {
    this(false);
  }

  /** Creates the root of a tree. All its descendants inherit {@code fair}. */
  public MultiLevelLock(boolean fair) {
    node = new Node(fair);
  }

  /** Creates a child, at once covered by any hold on {@code parent}, which does not refer to it. */
  public MultiLevelLock(MultiLevelLock parent) {
    node = new Node(Objects.requireNonNull(parent, "parent").node);
  }

  /**
   * Acquires this lock in {@code mode}, waiting as long as it takes.
   *
   * @throws DeadlockException if the wait could never end
   */
  public void lock(LockMode mode) {
    if (!tryFastPath(mode)) {
      acquireUninterruptibly(mode, Patience.ENDLESS);
    }
  }

  /**
   * As {@link #lock}, but an interrupt ends the call, with nothing acquired.
   *
   * @throws InterruptedException if the thread is interrupted on entry or while it waits
   * @throws DeadlockException if the wait could never end
   */
  public void lockInterruptibly(LockMode mode) throws InterruptedException {
    checkInterrupt();
    if (!tryFastPath(mode)) {
      acquire(mode, Patience.INTERRUPTIBLE);
    }
  }

  /**
   * Acquires this lock if that needs no waiting, even ahead of waiters. Another thread's attempt
   * that is still under way counts as a hold.
   *
   * @return whether it was acquired; if not, nothing was acquired on any ancestor either
   */
  public boolean tryLock(LockMode mode) {
    return tryFastPath(mode) || acquireUninterruptibly(mode, Patience.NONE);
  }

  /**
   * Acquires this lock if that is possible within the given time, which spans all levels.
   *
   * @return whether it was acquired; if not, nothing was acquired on any ancestor either
   * @throws InterruptedException if the thread is interrupted on entry or while it waits
   * @throws DeadlockException if only a time-out could end the wait
   */
  public boolean tryLock(LockMode mode, long time, TimeUnit unit) throws InterruptedException {
    Objects.requireNonNull(unit, "unit");
    checkInterrupt();
    return tryFastPath(mode) || acquire(mode, Patience.of(time, unit));
  }

  /**
   * Releases one hold in {@code mode}, and the intentions that were taken for it.
   *
   * @throws IllegalMonitorStateException if {@link #getHoldCount} is 0; nothing is changed
   */
  public void unlock(LockMode mode) {
    if (!ThreadHolds.current().unlock(node, Objects.requireNonNull(mode, "mode"))) {
      throw new IllegalMonitorStateException("This thread has not locked " + mode + " on " + this);
    }
  }

  /** As {@link #lock}, but returns a handle for try-with-resources. */
  public Hold hold(LockMode mode) {
    Hold hold = new Hold(this, mode);
    lock(mode);
    return hold;
  }

  /** Returns one mode of this lock as a {@link Lock}. It does not support conditions. */
  public Lock asLock(LockMode mode) {
    return new ModeView(this, Objects.requireNonNull(mode, "mode"));
  }

  /**
   * Returns how often the current thread has locked this very lock in {@code mode} and not unlocked
   * it. Intentions taken for descendants are not counted.
   */
  public int getHoldCount(LockMode mode) {
    return ThreadHolds.current().holdCount(node, Objects.requireNonNull(mode, "mode"));
  }

  /** Returns whether {@link #getHoldCount} is positive. */
  public boolean isHeldByCurrentThread(LockMode mode) {
    return getHoldCount(mode) > 0;
  }

  /**
   * Returns an estimate, for monitoring, of the number of threads that hold this lock in {@code
   * mode}. Intentions taken for descendants count, and SIX is the same as S together with IX.
   */
  public int getHolderCount(LockMode mode) {
    return node.holders(Objects.requireNonNull(mode, "mode"));
  }

  /** Returns whether {@link #getHolderCount} is positive. */
  public boolean isLocked(LockMode mode) {
    return getHolderCount(mode) > 0;
  }

  /** Returns the number of threads held up at this lock, on their way to it or to a descendant. */
  public int getQueueLength() {
    return node.tree.queueLength(node);
  }

  /** Returns whether {@link #getQueueLength} is positive. */
  public boolean hasQueuedThreads() {
    return getQueueLength() > 0;
  }

  /** Returns whether this lock's tree is fair. */
  public boolean isFair() {
    return node.tree.fair;
  }

  /** Starts counting for this lock's whole tree, unless it has begun, and returns the counts. */
  public LockStatistics enableStatistics() {
    return node.tree.enableStatistics();
  }

  /** Returns a text such as {@code MultiLevelLock@1b6d3586[depth=1, IX=2, waiting=1]}. */
  @Override
  public String toString() {
    StringJoiner text =
        new StringJoiner(", ", "MultiLevelLock@" + Integer.toHexString(hashCode()) + "[", "]");
    text.add("depth=" + node.depth());
    boolean held = false;
    for (LockMode mode : LockMode.values()) {
      int holders = getHolderCount(mode);
      if (holders > 0) {
        text.add(mode + "=" + holders);
        held = true;
      }
    }
    if (!held) {
      text.add("unlocked");
    }
    return text.add("waiting=" + getQueueLength()).toString();
  }

  private boolean tryFastPath(LockMode mode) {
    return counted(
        mode, ThreadHolds.current().tryLockInLane(node, Objects.requireNonNull(mode, "mode")));
  }

  private boolean acquire(LockMode mode, Patience patience) throws InterruptedException {
    return counted(mode, new Request(ThreadHolds.current(), node, mode, patience).run());
  }

  private boolean acquireUninterruptibly(LockMode mode, Patience patience) {
    try {
      return acquire(mode, patience);
    } catch (InterruptedException e) {
      throw new AssertionError("An uninterruptible wait was interrupted", e);
    }
  }

  private boolean counted(LockMode mode, boolean acquired) {
    LockStatistics statistics = node.tree.statistics();
    if (acquired && statistics != null) {
      statistics.acquired(mode);
    }
    return acquired;
  }

  private static void checkInterrupt() throws InterruptedException {
    if (Thread.interrupted()) {
      throw new InterruptedException();
    }
  }

  /** One hold, which {@link #close} releases. It belongs to the thread that acquired it. */
  public static final class Hold implements AutoCloseable {
    private final Thread owner = Thread.currentThread();
    private final MultiLevelLock lock;
    private final LockMode mode;
    private boolean closed;

    private Hold(MultiLevelLock lock, LockMode mode) {
      this.lock = lock;
      this.mode = mode;
    }

    /**
     * Releases the hold. Further calls do nothing.
     *
     * @throws IllegalMonitorStateException if called by another thread
     */
    @Override
    public void close() {
      if (owner != Thread.currentThread()) {
        throw new IllegalMonitorStateException("This hold belongs to " + owner);
      }
      if (!closed) {
        lock.unlock(mode);
        closed = true;
      }
    }
  }
}
