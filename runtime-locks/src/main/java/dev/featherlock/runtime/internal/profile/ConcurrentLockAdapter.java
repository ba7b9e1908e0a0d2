package dev.featherlock.runtime.internal.profile;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.profile.ContendedLock.Wait;
import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import dev.featherlock.runtime.internal.vm.Threads;
import java.util.concurrent.locks.AbstractOwnableSynchronizer;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.concurrent.locks.StampedLock;
import org.jspecify.annotations.Nullable;

/**
 * Records the waits for the locks of {@code java.util.concurrent}, each at the nearest frame of the
 * application. They have blocked time but are no acquisitions, since those that do not wait are
 * never seen. Advice in the slow paths of those locks calls this, so it never throws.
 */
public final class ConcurrentLockAdapter {
  /** A holder attributes time at most this often, since that takes a walk of its stack. */
  private static final long ATTRIBUTION_GAP_NANOS = 100_000;

  private static final long OWNER =
      UNSAFE.objectFieldOffset(AbstractOwnableSynchronizer.class, "exclusiveOwnerThread");

  private final CounterRegistry registry;
  private final WaitRecorder waits;
  private volatile @Nullable Callers callers;

  ConcurrentLockAdapter(CounterRegistry registry, WaitRecorder waits) {
    this.registry = registry;
    this.waits = waits;
  }

  /** Loads all that the other methods need, which they may not do inside a lock. */
  public void prepare(ClassLoader agent) {
    Callers finder = new Callers(agent);
    Location unused = finder.nearest();
    Class<?> unusedToo = lockClassOf(new StampedLock());
    callers = finder;
  }

  /** The current thread may have to wait for a synchronizer. Returns what {@link #end} needs. */
  public @Nullable Object begin(Object synchronizer, boolean timed) {
    try {
      Class<?> type = lockClassOf(synchronizer);
      return type == null ? null : begin(synchronizer, type, timed);
    } catch (VirtualMachineError uncounted) {
      DroppedEvents.caught = uncounted;
    } catch (RuntimeException | LinkageError uncounted) {
      Gap.CONCURRENT_LOCKS.record(uncounted);
    }
    return null;
  }

  private @Nullable Wait begin(Object synchronizer, Class<?> type, boolean timed) {
    long since = System.nanoTime();
    DroppedEvents.requireHeap();
    Callers finder = callers;
    Location place = finder == null ? null : finder.nearest();
    if (place == null) {
      return null;
    }
    LabelCounters label = registry.labelOfWaitedFor(type.getName());
    SiteCounters waiter = registry.countersOf(place, label, true);
    return waits.begin(new Synchronizer(synchronizer, label), waiter, since, timed);
  }

  /** Ends what {@link #begin} began. A thread that has given up was blocked all the same. */
  public void end(@Nullable Object begun, boolean acquired) {
    try {
      if (begun instanceof Wait wait) {
        waits.recordOwn(wait.waiter, waits.end(wait, acquired));
      }
    } catch (VirtualMachineError uncounted) {
      DroppedEvents.caught = uncounted;
    }
  }

  /** The current thread is about to release a synchronizer that has a queue. */
  public void releasing(Object synchronizer) {
    try {
      ContendedLock contended = waits.find(synchronizer);
      Callers finder = callers;
      if (contended == null
          || finder == null
          || (contended.lastCause != null
              && System.nanoTime() - contended.attributedAtNanos < ATTRIBUTION_GAP_NANOS)) {
        return;
      }
      DroppedEvents.requireHeap();
      Location place = finder.nearest();
      if (place != null) {
        waits.releasing(contended, registry.countersOf(place, contended.label, true));
      }
    } catch (VirtualMachineError unattributed) {
      DroppedEvents.caught = unattributed;
    } catch (RuntimeException | LinkageError unattributed) {
      Gap.CONCURRENT_LOCKS.record(unattributed);
    }
  }

  /**
   * Returns the class of the lock that the synchronizer belongs to. It is null for latches,
   * semaphores and the like, whose purpose is to make threads wait.
   */
  private static @Nullable Class<?> lockClassOf(Object synchronizer) {
    if (synchronizer instanceof StampedLock) {
      return StampedLock.class;
    }
    Class<?> type = synchronizer.getClass();
    Class<?> host = type.getClassLoader() == null ? type.getNestHost() : null;
    return host == ReentrantLock.class || host == ReentrantReadWriteLock.class ? host : null;
  }

  private static final class Synchronizer extends ContendedLock {
    Synchronizer(Object synchronizer, LabelCounters label) {
      super(synchronizer, label);
    }

    @Override
    long holderId() {
      return lock instanceof AbstractOwnableSynchronizer
              && UNSAFE.getReferenceOpaque(lock, OWNER) instanceof Thread owner
          ? Threads.idOf(owner)
          : 0;
    }
  }
}
