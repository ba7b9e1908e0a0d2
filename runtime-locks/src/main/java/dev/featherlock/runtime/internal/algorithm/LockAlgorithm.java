package dev.featherlock.runtime.internal.algorithm;

import dev.featherlock.runtime.internal.metrics.Holders;
import dev.featherlock.runtime.internal.metrics.Path;
import dev.featherlock.runtime.internal.parking.Debts;
import dev.featherlock.runtime.internal.parking.Obstacle;
import dev.featherlock.runtime.internal.storage.Family;
import dev.featherlock.runtime.internal.storage.LockKind;
import dev.featherlock.runtime.internal.vm.Carriers;
import jdk.internal.vm.annotation.ForceInline;
import org.jspecify.annotations.Nullable;

/**
 * A re-entrant mutual-exclusion protocol on the {@code word} and {@code flags} of a holder.
 *
 * <p>The one instance in use is a constant, so these calls are bound and inlined at compile time.
 * Wait sets, interrupts, storage and the JVM's own monitor are the business of the caller.
 *
 * <p>Any call can overflow the stack, and any allocation can fail; with the heap full an overflow
 * arrives as an {@link OutOfMemoryError} too. So a method that acquires may throw only while it
 * does not hold the lock, and {@link #release} only before it has had any effect. Only {@link
 * #acquireContended} may depend on an allocation.
 *
 * <p>A free lock may be kept for a queued thread only while that is {@linkplain Waiter#isSureToRun
 * sure to run}.
 */
public abstract class LockAlgorithm implements Holders, Obstacle {
  /*
   * An acquisition gives its site a token to keep until it leaves. One that is not negative means
   * what the algorithm likes; unless that overrides the methods for tokens, it is the Path.
   */

  /** The token of a nested acquisition that has nothing to release. */
  public static final long NESTED = -1;

  /** Not a token: nothing was acquired. */
  public static final long MISS = -2;

  protected LockAlgorithm() {}

  /**
   * The fast path, which is inlined into every site. It succeeds only while the algorithm is the
   * object's lock.
   *
   * @return a token, or {@link #MISS}
   */
  public long tryEnter(Object holder, Family family) {
    return tryChecked(holder, family);
  }

  /** The same for what is common, but too long to inline: the first step of the slow path. */
  @ForceInline
  public long tryEnterSlowly(Object holder, Family family) {
    return MISS;
  }

  /** Calls {@link #tryFast} while the algorithm is the object's lock. */
  @ForceInline
  final long tryChecked(Object holder, Family family) {
    boolean countsNesting = countsNesting();
    boolean open = family.isTakenOver(holder) && !Debts.exist() && !Carriers.monitorWouldPin();
    int path = open ? tryFast(holder, family) : Path.NONE;
    if (path == Path.NONE) {
      return MISS;
    }
    if (path == Path.NESTED && !countsNesting) {
      return NESTED;
    }
    // No call may come between the acquisition and the try.
    try {
      return keepIfTakenOver(holder, family, path);
    } catch (VirtualMachineError overflow) {
      synchronized (Debts.NEXT) {
        try {
          throw overflow;
        } finally {
          @Nullable Object[] debt = Debts.NEXT[0];
          debt[Debts.LOCK] = holder;
          Debts.NEXT[0] = (Object[]) debt[Debts.LINK];
        }
      }
    }
  }

  /**
   * Follows an acquisition by the given {@link Path}. Returns its token; or, if the object has gone
   * back to the JVM's monitor meanwhile, releases it and returns {@link #MISS}.
   */
  @ForceInline
  public final long keepIfTakenOver(Object holder, Family family, int path) {
    if (path == Path.NESTED || family.isTakenOver(holder)) {
      return tokenOf(holder, family, path);
    }
    release(holder, family);
    return MISS;
  }

  /** The token of a counted acquisition that the current thread has just made. */
  @ForceInline
  long tokenOf(Object holder, Family family, int path) {
    return path;
  }

  /** The {@link Path} by which {@link #tryEnter} got this token. */
  @ForceInline
  public int pathOf(long token) {
    return token == NESTED ? Path.NESTED : (int) token;
  }

  /**
   * The fast way out, for a token other than {@link #NESTED}.
   *
   * @return false, having done nothing, if the debts must be settled and {@link #release} called
   */
  @ForceInline
  public boolean tryExit(Object holder, Family family, long token) {
    // Somebody may be paying one of our inner levels.
    if (Debts.exist()) {
      return false;
    }
    release(holder, family);
    return true;
  }

  /**
   * The algorithm's commonest cases, for {@link #tryChecked}.
   *
   * @return the {@link Path}, or {@link Path#NONE} to have {@link #tryAcquire} called
   */
  int tryFast(Object holder, Family family) {
    return Path.NONE;
  }

  /**
   * Acquires the lock unless that would mean waiting for another holder.
   *
   * @return the {@link Path}; or {@link Path#NONE} if the lock is not to be had now, or if this
   *     thread holds it and there is no heap to count one more level
   */
  public abstract int tryAcquire(Object holder, Family family);

  /**
   * Acquires a lock that another thread holds. An interrupt stays pending. The caller must have
   * made sure of the stack, and have {@linkplain Carriers#pin pinned} the thread.
   */
  public abstract void acquireContended(Object holder, Family family);

  /**
   * Undoes one counted acquisition. It may be called by another thread on behalf of the holding
   * thread, which then is not using the lock; so it must not ask which thread is running.
   */
  public abstract void release(Object holder, Family family);

  @Override
  public long threadInTheWay(Object holder) {
    return ownerId(holder, LockKind.ofHolder(holder).family);
  }

  @Override
  public void releaseOnBehalf(Object holder) {
    release(holder, LockKind.ofHolder(holder).family);
  }

  /** How many releases the current thread owes: zero if it does not hold the lock. */
  public abstract int holdCount(Object holder, Family family);

  /** Whether {@link #tryEnter} serves only the thread that held the lock last, or that made it. */
  @ForceInline
  public boolean entersOnlyAgain() {
    return false;
  }

  /** Whether a nested acquisition is counted, and so must be released. */
  public boolean countsNesting() {
    return true;
  }

  /** The word that a new object starts with, taken over; or zero to start on the JVM's monitor. */
  @ForceInline
  public long wordAtBirth(Family family) {
    return 0;
  }

  /** Whether to take over an object of the family that has just been sampled. */
  public boolean welcomes(Family family) {
    return true;
  }

  /** Whether this lock has lately been dearer than the JVM's monitor would be. A hint. */
  @ForceInline
  public boolean isLosing(Object holder, Family family) {
    return false;
  }

  /** Hears that one of the family's objects had to go back to the JVM's monitor. */
  public void handedBack(Family family) {}

  /** Makes {@link #tryEnter} fail for every lock of the family that is reserved now. */
  public void endReservations(Family family) {}
}
