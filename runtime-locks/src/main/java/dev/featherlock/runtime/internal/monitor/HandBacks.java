package dev.featherlock.runtime.internal.monitor;

import static dev.featherlock.runtime.internal.monitor.Modes.ADAPTIVE;
import static dev.featherlock.runtime.internal.monitor.Modes.ALGORITHM;

import dev.featherlock.runtime.internal.algorithm.AdaptiveHints;
import dev.featherlock.runtime.internal.events.Path;
import dev.featherlock.runtime.internal.parking.DeferredUnlocks;
import dev.featherlock.runtime.internal.parking.Poller;
import dev.featherlock.runtime.internal.policy.TakeOverPolicy;
import dev.featherlock.runtime.internal.policy.WaitingPolicy;
import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.StackRoom;
import jdk.internal.vm.annotation.ForceInline;
import org.jspecify.annotations.Nullable;

/**
 * Makes the JVM's monitor the lock of an object that is taken over. That needs both of its locks;
 * {@link Modes} has the invariants. Callers must first have called {@link StackRoom#require}.
 */
final class HandBacks {
  private HandBacks() {}

  /** Whether the policy finds that this lock would be quicker on the JVM's monitor. */
  @ForceInline
  static boolean isSlowerThanJvm(Object record, Domain domain) {
    return ADAPTIVE != null && AdaptiveHints.isSlowerThanJvm(record, domain);
  }

  /**
   * Hands back for a thread that holds neither lock. It queues for the algorithm's lock like any
   * other thread, so it waits without polling.
   */
  static void fromOutside(Object lock, Object record, Domain domain) {
    boolean unused = attempt(lock, record, domain, begin(record, domain), true);
  }

  /**
   * Hands back for a thread that holds the JVM's monitor, and does nothing if it holds both locks.
   * Such a thread must poll, so it comes here only if the object was taken over just as it entered
   * the monitor, or while it was in {@code wait}.
   *
   * <p>The first thread to ask after a take-over polls often, and its hand-back wakes the others.
   * They look only in case it has stopped running, each later than those that asked before it.
   */
  static void fromInside(Object lock, Object record, Domain domain) {
    if (!Modes.usesAlgorithm(record, domain)) {
      return;
    }
    DeferredUnlocks.drain();
    if (ALGORITHM.holdCount(record, domain) > 0) {
      return;
    }
    int delay = begin(record, domain);
    Poller poller = null;
    long start = 0;
    int ahead = Modes.requestHandBack(record, domain, Modes.NO_PLACE);
    for (int tries = 0; !attempt(lock, record, domain, delay, false); tries++) {
      if (tries < WaitingPolicy.TRIES_BEFORE_POLLING) {
        Thread.onSpinWait();
        continue;
      }
      if (poller == null) {
        poller = Poller.of(lock);
        start = System.nanoTime();
      }
      poller.showBlockedBy(ALGORITHM.holderId(record, domain));
      try {
        JvmWaits.pause(lock, start, ahead);
      } finally {
        poller.showRunning();
      }
      if (!Modes.usesAlgorithm(record, domain)) {
        return;
      }
      // It may have been handed back and taken over again, and those ahead may then have gone.
      ahead = Modes.requestHandBack(record, domain, ahead);
    }
  }

  /** Returns the delay before the next take-over. Acquiring the lock would erase its reason. */
  private static int begin(Object record, Domain domain) {
    if (!domain.everHandedBack || !domain.usesBothWaitSets) {
      domain.everHandedBack = true;
      domain.usesBothWaitSets = true;
    }
    return isSlowerThanJvm(record, domain)
        ? TakeOverPolicy.DELAY_IF_SLOWER
        : TakeOverPolicy.DELAY_IF_JVM_MONITOR_WAS_NEEDED;
  }

  /** Returns false if another thread holds the algorithm's lock, and this one may not block. */
  private static boolean attempt(
      Object lock, Object record, Domain domain, int delay, boolean mayBlock) {
    Carriers.pin();
    try {
      if (ALGORITHM.tryAcquire(record, domain) == Path.NONE) {
        if (!mayBlock) {
          return false;
        }
        ALGORITHM.acquireBlocking(record, domain);
      }
      try {
        // If another thread has handed it back, the monitor may be in use for long.
        if (Modes.usesAlgorithm(record, domain)) {
          synchronized (lock) {
            Modes.markHandedBack(lock, record, domain, delay);
          }
        }
        ALGORITHM.release(record, domain);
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
      return true;
    } finally {
      Carriers.unpin();
    }
  }
}
