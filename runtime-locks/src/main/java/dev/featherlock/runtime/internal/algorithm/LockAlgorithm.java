package dev.featherlock.runtime.internal.algorithm;

import dev.featherlock.runtime.internal.events.HolderLookup;
import dev.featherlock.runtime.internal.events.Path;
import dev.featherlock.runtime.internal.parking.DeferredUnlocks;
import dev.featherlock.runtime.internal.parking.Parker;
import dev.featherlock.runtime.internal.parking.QueuedLock;
import dev.featherlock.runtime.internal.parking.Waiter;
import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.storage.LockedClass;
import dev.featherlock.runtime.internal.storage.TableRecord;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.Heap;
import dev.featherlock.runtime.internal.vm.StackRoom;
import jdk.internal.vm.annotation.ForceInline;
import org.jspecify.annotations.Nullable;

/**
 * A re-entrant mutual-exclusion protocol on the {@code word} and {@code flags} of a <em>lock
 * record</em>. The record is the locked object itself if that has lock fields, and otherwise its
 * {@link TableRecord}; its {@link Domain} has the offsets.
 *
 * <p>The one instance in use is a constant, so these calls are bound and inlined at compile time.
 * Wait sets, interrupts, storage and the JVM's own monitor are the caller's business.
 *
 * <p>Any call can overflow the stack, and any allocation can fail; with the heap full, an overflow
 * arrives as an {@link OutOfMemoryError} too. So a method that acquires may throw only while it
 * does not hold the lock, and {@link #release} only before it has had any effect. Only {@link
 * #acquireContended} may depend on an allocation.
 *
 * <p>A free lock may be kept for a queued thread only while that thread is {@linkplain
 * Waiter#isSureToRun sure to run}.
 */
public abstract class LockAlgorithm implements HolderLookup, QueuedLock {
  /*
   * An acquisition gives its site a token to keep until it leaves. A token that is not negative has
   * a meaning that the algorithm chooses. Unless the algorithm overrides tokenOf and pathOf, it is
   * the Path.
   */

  /** The token of a nested acquisition that has nothing to release. */
  public static final long NESTED = -1;

  /** Returned in place of a token when nothing was acquired. */
  public static final long MISS = -2;

  protected LockAlgorithm() {}

  /**
   * The fast path, which is inlined into every site. It succeeds only while the object is taken
   * over, that is, while this algorithm and not the JVM's monitor is its lock.
   *
   * @return a token, or {@link #MISS}
   */
  public long tryEnter(Object record, Domain domain) {
    return tryFastIfTakenOver(record, domain);
  }

  /** Calls {@link #tryFast} between two checks of the object's mode. Returns a token, or MISS. */
  @ForceInline
  public final long tryFastIfTakenOver(Object record, Domain domain) {
    boolean countsNesting = countsNesting();
    boolean open =
        domain.isTakenOver(record) && !DeferredUnlocks.exist() && !Carriers.monitorWouldPin();
    int path = open ? tryFast(record, domain) : Path.NONE;
    if (path == Path.NONE) {
      return MISS;
    }
    if (path == Path.NESTED && !countsNesting) {
      return NESTED;
    }
    // No call may come between the acquisition and this try.
    try {
      return keepIfTakenOver(record, domain, path);
    } catch (VirtualMachineError overflow) {
      // There is no stack for a call, so we defer the unlock in place. Entering the monitor can
      // overflow once more, and the finally runs after either error.
      synchronized (DeferredUnlocks.NEXT) {
        try {
          throw overflow;
        } finally {
          @Nullable Object[] unlock = DeferredUnlocks.NEXT[0];
          unlock[DeferredUnlocks.LOCK] = record;
          DeferredUnlocks.NEXT[0] = (Object[]) unlock[DeferredUnlocks.LINK];
        }
      }
    }
  }

  /**
   * Tries the algorithm's commonest cases, which never wait.
   *
   * @return the {@link Path}, or {@link Path#NONE} to have {@link #tryAcquire} called
   */
  abstract int tryFast(Object record, Domain domain);

  /**
   * Acquires the lock unless that would mean waiting for another holder.
   *
   * @return the {@link Path}; or {@link Path#NONE} if the lock is not to be had now, or if this
   *     thread holds it and there is no heap to count one more level
   */
  public abstract int tryAcquire(Object record, Domain domain);

  /**
   * Acquires a lock that another thread holds, with or without heap. It throws only if it has not
   * acquired the lock, and an interrupt stays pending. The caller must have called {@link
   * StackRoom#require} and {@link Carriers#pin}.
   */
  public final void acquireBlocking(Object record, Domain domain) {
    do {
      try {
        if (!Heap.wasFullLately()) {
          acquireContended(record, domain);
          return;
        }
      } catch (OutOfMemoryError noPlaceInQueue) {
        Heap.noteFull();
      }
      Parker.pauseUnqueued();
      DeferredUnlocks.drain();
    } while (tryAcquire(record, domain) == Path.NONE);
  }

  /** The algorithm's part of {@link #acquireBlocking}. It may fail for lack of heap. */
  abstract void acquireContended(Object record, Domain domain);

  /**
   * Follows an acquisition by the given {@link Path}, and returns its token. If the object has gone
   * back to the JVM's monitor meanwhile, this releases the lock and returns {@link #MISS}.
   */
  @ForceInline
  public final long keepIfTakenOver(Object record, Domain domain, int path) {
    if (path == Path.NESTED || domain.isTakenOver(record)) {
      return tokenOf(record, domain, path);
    }
    release(record, domain);
    return MISS;
  }

  /**
   * Returns the token for an acquisition that the current thread has just made, and must release.
   */
  @ForceInline
  long tokenOf(Object record, Domain domain, int path) {
    return path;
  }

  /** Returns the {@link Path} by which {@link #tryEnter} got this token. */
  @ForceInline
  public int pathOf(long token) {
    return token == NESTED ? Path.NESTED : (int) token;
  }

  /**
   * The fast path of a release, for a token other than {@link #NESTED}.
   *
   * @return false, having done nothing, if the caller must drain the {@link DeferredUnlocks} and
   *     call {@link #release}
   */
  @ForceInline
  public boolean tryExit(Object record, Domain domain, long token) {
    // Another thread may be making a deferred unlock of one of our inner levels.
    if (DeferredUnlocks.exist()) {
      return false;
    }
    release(record, domain);
    return true;
  }

  /**
   * Undoes one acquisition. Another thread may call this on behalf of the holder, which is then not
   * using the lock; so it must not depend on which thread is running.
   */
  public abstract void release(Object record, Domain domain);

  /** How many releases the current thread must make: zero if it does not hold the lock. */
  public abstract int holdCount(Object record, Domain domain);

  /** Whether a nested acquisition is counted in the lock, and so must be released. */
  public boolean countsNesting() {
    return true;
  }

  @Override
  public long blockingThreadId(Object record) {
    return holderId(record, LockedClass.ofRecord(record).domain);
  }

  @Override
  public void releaseOnBehalf(Object record) {
    release(record, LockedClass.ofRecord(record).domain);
  }
}
