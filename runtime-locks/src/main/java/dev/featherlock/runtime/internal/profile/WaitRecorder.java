package dev.featherlock.runtime.internal.profile;

import dev.featherlock.runtime.internal.profile.ContendedLock.Wait;
import dev.featherlock.runtime.internal.snapshot.Blocked;
import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.StackRoom;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * The one recorder of waits. Every source reports to it, in one of two ways.
 *
 * <ul>
 *   <li>A source that runs on the waiting thread calls {@link #begin}, {@link #end} and then {@link
 *       #recordOwn}. While the wait lasts it is listed under its {@link ContendedLock}, so it shows
 *       as a stall, and its time is attributed to the lock's holder.
 *   <li>A source that learns of a wait afterwards, or from another thread, calls {@link
 *       #recordObserved}, and {@link #recordObservedHolder} if it has seen the holder.
 * </ul>
 *
 * <p>Only threads that wait, and those that they wait for, come here. To begin, to end and to
 * sample take constant time, however many threads are waiting.
 */
public final class WaitRecorder {
  private final CounterRegistry registry;
  private final ContendedLockTable[] stripes =
      new ContendedLockTable[1 << ContendedLockTable.STRIPE_BITS];
  private final AtomicInteger contendedLocks = new AtomicInteger();

  WaitRecorder(CounterRegistry registry) {
    this.registry = registry;
    for (int i = 0; i < stripes.length; i++) {
      stripes[i] = new ContendedLockTable();
    }
  }

  /**
   * The current thread begins to wait.
   *
   * @param fresh describes the lock; it is listed unless other threads are waiting already
   * @param waiter the counters of the place at which the thread waits
   * @param timed whether the thread will give up by itself
   */
  Wait begin(ContendedLock fresh, SiteCounters waiter, long sinceNanos, boolean timed) {
    // A wait that began and could not end would show as a stall for ever.
    StackRoom.require();
    ContendedLockTable stripe = stripeOf(fresh.hash);
    Carriers.pin();
    try {
      synchronized (stripe) {
        ContendedLock listed = stripe.find(fresh.lock, fresh.hash);
        Wait wait = new Wait(listed != null ? listed : fresh, waiter, sinceNanos, timed);
        if (listed == null) {
          stripe.add(fresh);
          contendedLocks.incrementAndGet();
        }
        if (wait.contended.source.getClass() != fresh.getClass()) {
          wait.contended.source = fresh;
        }
        stripe.add(wait);
        wait.contended.add(wait, System.nanoTime());
        return wait;
      }
    } finally {
      Carriers.unpin();
    }
  }

  /**
   * Ends a wait, and returns how long it was.
   *
   * @param acquired whether the thread has the lock, and has not yet recorded itself as its holder
   */
  long end(Wait wait, boolean acquired) {
    SiteCounters previousHolder = null;
    try {
      previousHolder = wait.contended.source.holdingPlace();
    } catch (VirtualMachineError unattributed) {
      DroppedEvents.caught = unattributed;
    }
    Carriers.pin();
    try {
      return remove(wait, acquired, previousHolder) - wait.sinceNanos;
    } finally {
      Carriers.unpin();
    }
  }

  @SuppressWarnings("StaticGuardedByInstance") // DroppedEvents.caught is volatile, not guarded.
  private long remove(Wait wait, boolean acquired, @Nullable SiteCounters previousHolder) {
    ContendedLock contended = wait.contended;
    ContendedLockTable stripe = stripeOf(contended.hash);
    synchronized (stripe) {
      long now = System.nanoTime();
      contended.remove(wait, now);
      stripe.remove(wait);
      if (contended.isEmpty()) {
        stripe.remove(contended);
        contendedLocks.decrementAndGet();
      }
      SiteCounters cause =
          previousHolder != null || !acquired ? previousHolder : contended.lastCause;
      try {
        if (cause != null) {
          contended.attributeTo(cause, now);
        }
      } catch (VirtualMachineError unattributed) {
        DroppedEvents.caught = unattributed;
      }
      return now;
    }
  }

  /** Records a wait of the current thread, whose stack is still the one with which it waited. */
  void recordOwn(SiteCounters waiter, long nanos) {
    waiter.addBlocked(nanos);
    StackSamples.offer(waiter, false, nanos);
  }

  /**
   * Attributes a wait to its holder's place, if it was over before {@link #begin} could be called.
   */
  void recordCause(SiteCounters holder, long nanos) {
    holder.addCaused(nanos);
  }

  /**
   * Records a wait that has ended.
   *
   * @param className the name of the lock's class, or its label
   * @param sampled whether the time is an estimate from samples
   * @param stack empty if none was taken
   */
  public void recordObserved(
      String className, Location place, long nanos, boolean sampled, StackTraceElement[] stack) {
    SiteCounters waiter = registry.countersOf(place, registry.labelOfWaitedFor(className), true);
    waiter.addBlocked(nanos);
    waiter.estimatedBlocked.addAndGet(sampled ? nanos : 0);
    if (stack.length > 0) {
      StackSamples.add(waiter, false, nanos, stack);
    }
  }

  /**
   * Records that a holder has been seen to keep threads waiting. The time counts as an estimate.
   *
   * @param inSite whether the place lies inside a synchronized method or block of its own method
   */
  public void recordObservedHolder(
      String className, Location place, boolean inSite, long nanos, StackTraceElement[] stack) {
    LabelCounters label = registry.labelOfWaitedFor(className);
    SiteCounters site = inSite ? label.siteBefore(place) : null;
    SiteCounters cause = site != null ? site : registry.countersOf(place, label, true);
    cause.addCaused(nanos);
    cause.estimatedCaused.addAndGet(nanos);
    StackSamples.add(cause, true, nanos, stack);
  }

  /** The label under which waits for a lock of this class are recorded. */
  public String labelOf(String className) {
    return registry.labelOfWaitedFor(className).name;
  }

  /**
   * Returns the lock's record of contention, or null if no thread is waiting for it. The object is
   * hashed only while some lock is contended.
   */
  @Nullable ContendedLock find(Object lock) {
    return contendedLocks.get() == 0 ? null : find(lock, System.identityHashCode(lock));
  }

  @Nullable ContendedLock find(Object lock, int hash) {
    return stripeOf(hash).find(lock, hash);
  }

  /** The current thread is about to release the lock, which itself knows where it was taken. */
  void releasing(@Nullable ContendedLock contended) {
    SiteCounters place = contended == null ? null : contended.source.holdingPlace();
    if (contended != null && place != null) {
      releasing(contended, place);
    }
  }

  /**
   * The current thread is about to release the lock, and the waits so far are due to this place.
   */
  void releasing(ContendedLock contended, SiteCounters place) {
    long withoutStack;
    Carriers.pin();
    try {
      synchronized (stripeOf(contended.hash)) {
        withoutStack = contended.attributeTo(place, System.nanoTime());
      }
    } finally {
      Carriers.unpin();
    }
    StackSamples.offer(place, true, withoutStack);
  }

  /** Every thread whose wait has begun and not ended. This takes time in proportion to them. */
  public List<Blocked> blocked() {
    List<Blocked> all = new ArrayList<>();
    for (int i = 0; i < stripes.length && contendedLocks.get() > 0; i++) {
      synchronized (stripes[i]) {
        stripes[i].list(all);
      }
    }
    return all;
  }

  /** The ids of the platform threads among them. */
  public Set<Long> blockedPlatformThreads() {
    Set<Long> ids = new HashSet<>();
    for (int i = 0; i < stripes.length && contendedLocks.get() > 0; i++) {
      synchronized (stripes[i]) {
        stripes[i].listPlatformThreads(ids);
      }
    }
    return ids;
  }

  /** The longest waiter of each of at most so many locks, which are chosen at random. */
  public List<Blocked> sample(int locks, Random random) {
    List<Blocked> some = new ArrayList<>();
    // An odd step visits every stripe once.
    int step = random.nextInt() | 1;
    int start = random.nextInt();
    for (int i = 0; i < stripes.length && some.size() < locks && contendedLocks.get() > 0; i++) {
      ContendedLockTable stripe = stripeOf(start + i * step);
      if (!stripe.isEmpty()) {
        synchronized (stripe) {
          ContendedLock contended = stripe.pick(random.nextInt());
          if (contended != null) {
            contended.listOldest(some);
          }
        }
      }
    }
    return some;
  }

  /** Records the stack of the thread that a waiter waits for, if it still holds that lock. */
  public void recordHolderStack(Blocked waiter, StackTraceElement[] stack) {
    int hash = waiter.lockHash();
    ContendedLockTable stripe = stripeOf(hash);
    synchronized (stripe) {
      for (ContendedLock each = stripe.chainOf(hash); each != null; each = each.next) {
        if (each.hash == hash && each.source.holderId() == waiter.holderId()) {
          each.addHolderStack(stack, System.nanoTime());
        }
      }
    }
  }

  private ContendedLockTable stripeOf(int hash) {
    return stripes[hash & (stripes.length - 1)];
  }
}
