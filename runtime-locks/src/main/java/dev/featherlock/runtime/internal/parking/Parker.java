package dev.featherlock.runtime.internal.parking;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.Interrupts;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Parks a thread the way that a JVM monitor blocks it: an interrupt neither ends the wait nor is
 * lost, and the thread keeps its {@code LockSupport} permit.
 */
public final class Parker {
  /** Stands for no time limit. It is over a century. */
  static final long FOR_EVER = Long.MAX_VALUE / 2;

  private Parker() {}

  /**
   * A short pause for a thread that has no heap for a place in a queue. A virtual thread keeps its
   * carrier, as it then does at a JVM monitor.
   */
  public static void pauseUnqueued() {
    park(Queues.UNLISTED, null, Waiter.FIRST_PARK_NANOS, false);
  }

  /**
   * Returns once the waiter is woken or the time is over. The caller must have made sure of the
   * stack.
   *
   * @param unmount whether this is a pinned virtual thread that should give up its carrier
   */
  static void park(Queues blocker, @Nullable Waiter waiter, long nanos, boolean unmount) {
    long start = System.nanoTime();
    boolean interrupted = false;
    try {
      LockSupport.setCurrentBlocker(blocker);
      for (long left = nanos; left > 0 && (waiter == null || !waiter.woken); ) {
        if (Interrupts.isSet()) {
          interrupted = true;
          Interrupts.hide();
        }
        if (unmount) {
          unmount(nanos == FOR_EVER);
        } else {
          UNSAFE.park(false, left);
        }
        left = nanos - (System.nanoTime() - start);
      }
    } finally {
      for (boolean restored = false; !restored; ) {
        try {
          restore(interrupted, unmount);
          restored = true;
        } catch (VirtualMachineError again) {
          // The application must not lose an interrupt or a permit.
        }
      }
    }
  }

  /**
   * Gives up the virtual thread's carrier. With a time limit it only yields: see {@link Waiter}.
   */
  private static void unmount(boolean untilUnparked) {
    Carriers.unpin();
    try {
      if (untilUnparked) {
        LockSupport.park();
      } else {
        Thread.yield();
      }
    } finally {
      Carriers.pin();
    }
  }

  /**
   * Restores the interrupt status, blocker and permit. An extra permit only causes a spurious
   * wake-up, which is legal.
   */
  private static void restore(boolean interrupted, boolean unmount) {
    if (interrupted) {
      Interrupts.restore();
    }
    LockSupport.setCurrentBlocker(null);
    Thread self = Thread.currentThread();
    if (unmount || !Carriers.isVirtual(self)) {
      LockSupport.unpark(self);
    }
  }
}
