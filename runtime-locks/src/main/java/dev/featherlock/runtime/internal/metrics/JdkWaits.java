package dev.featherlock.runtime.internal.metrics;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.metrics.Jam.Wait;
import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import dev.featherlock.runtime.internal.vm.Threads;
import java.util.concurrent.locks.AbstractOwnableSynchronizer;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.concurrent.locks.StampedLock;
import org.jspecify.annotations.Nullable;

/**
 * Waits that happen inside the JDK, counted at the nearest frame of the application. They have
 * blocked time but are no acquisitions, since those that do not wait are never seen.
 *
 * <p>The first three methods are called from {@code java.util.concurrent.locks}, and never throw.
 */
public final class JdkWaits {
  /** A holder pays at most this often, since that takes a walk of its stack. */
  private static final long PAYMENT_GAP_NANOS = 100_000;

  private static final long OWNER =
      UNSAFE.objectFieldOffset(AbstractOwnableSynchronizer.class, "exclusiveOwnerThread");

  private static volatile @Nullable Callers callers;

  private JdkWaits() {}

  /** The current thread may have to wait for a synchronizer. Returns what {@link #end} needs. */
  public static @Nullable Object begin(Object synchronizer, boolean timed) {
    try {
      Class<?> type = lockClassOf(synchronizer);
      return type == null ? null : begin(synchronizer, type, timed);
    } catch (VirtualMachineError uncounted) {
      Shortage.caught = uncounted;
    } catch (RuntimeException | LinkageError uncounted) {
      Gap.CONCURRENT_LOCKS.record(uncounted);
    }
    return null;
  }

  /** Ends what {@link #begin} began. One that has given up was blocked all the same. */
  public static void end(@Nullable Object begun, boolean acquired) {
    try {
      if (begun instanceof Wait wait) {
        wait.tally.blockedHere(Jams.leave(wait, acquired));
      }
    } catch (VirtualMachineError uncounted) {
      Shortage.caught = uncounted;
    }
  }

  /** The current thread is about to release a synchronizer that has a queue. */
  public static void releasing(Object synchronizer) {
    try {
      Jam jam = Jams.of(synchronizer);
      Callers finder = callers;
      if (jam == null
          || finder == null
          || (jam.lastPayer != null && System.nanoTime() - jam.paidAtNanos < PAYMENT_GAP_NANOS)) {
        return;
      }
      Shortage.requireHeap();
      Location place = finder.nearest();
      if (place != null) {
        Jams.pay(jam, ledger().tally(place, jam.label, true));
      }
    } catch (VirtualMachineError unpaid) {
      Shortage.caught = unpaid;
    } catch (RuntimeException | LinkageError unpaid) {
      Gap.CONCURRENT_LOCKS.record(unpaid);
    }
  }

  /** Loads all that the methods above need, which they may not do inside a lock. */
  public static void prepare(ClassLoader agent) {
    Callers finder = new Callers(agent);
    Location unused = finder.nearest();
    Class<?> unusedToo = lockClassOf(new StampedLock());
    callers = finder;
  }

  /**
   * A thread has waited for a monitor.
   *
   * @param sampled whether the time is an estimate from samples
   * @param stack empty if none was taken
   */
  public static void blocked(
      String className, Location place, long nanos, boolean sampled, StackTraceElement[] stack) {
    Tally tally = ledger().tally(place, ledger().labelOfWaitedFor(className), true);
    tally.blocked(nanos);
    tally.estimatedBlocked.addAndGet(sampled ? nanos : 0);
    if (stack.length > 0) {
      Samples.add(tally, false, nanos, stack);
    }
  }

  /**
   * A monitor's holder has been seen to keep threads waiting.
   *
   * @param inSite whether the place lies inside a synchronized method or block of its own method
   */
  public static void caused(
      String className, Location place, boolean inSite, long nanos, StackTraceElement[] stack) {
    Label label = ledger().labelOfWaitedFor(className);
    Tally site = inSite ? label.siteBefore(place) : null;
    Tally tally = site != null ? site : ledger().tally(place, label, true);
    tally.caused(nanos);
    tally.estimatedCaused.addAndGet(nanos);
    Samples.add(tally, true, nanos, stack);
  }

  /** The label for a class that a thread is seen to wait for. */
  public static String labelOf(String className) {
    return ledger().labelOfWaitedFor(className).name;
  }

  private static @Nullable Wait begin(Object synchronizer, Class<?> type, boolean timed) {
    long since = System.nanoTime();
    Shortage.requireHeap();
    Callers finder = callers;
    Location place = finder == null ? null : finder.nearest();
    if (place == null) {
      return null;
    }
    Label label = ledger().labelOfWaitedFor(type.getName());
    Tally tally = ledger().tally(place, label, true);
    return Jams.join(new OfSynchronizer(synchronizer, label), tally, since, timed);
  }

  /** Null for latches, semaphores and the like, where to wait is the purpose. */
  private static @Nullable Class<?> lockClassOf(Object synchronizer) {
    if (synchronizer instanceof StampedLock) {
      return StampedLock.class;
    }
    Class<?> type = synchronizer.getClass();
    Class<?> host = type.getClassLoader() == null ? type.getNestHost() : null;
    return host == ReentrantLock.class || host == ReentrantReadWriteLock.class ? host : null;
  }

  private static Ledger ledger() {
    return ((CountingMeter) Meter.INSTANCE).ledger;
  }

  private static final class OfSynchronizer extends Jam {
    OfSynchronizer(Object synchronizer, Label label) {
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
