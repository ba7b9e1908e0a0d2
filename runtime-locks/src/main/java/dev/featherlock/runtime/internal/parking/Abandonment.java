package dev.featherlock.runtime.internal.parking;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.storage.Sites;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.Heap;
import dev.featherlock.runtime.internal.vm.Owners;
import dev.featherlock.runtime.internal.vm.Threads;
import java.lang.ref.SoftReference;

/**
 * Releases a lock whose frame the JVM has dropped without running its handlers.
 *
 * <p>HotSpot does that when it must deoptimise a frame with the heap full, and cannot allocate the
 * objects that C2 had replaced by scalars. It unlocks its own monitors then, but knows nothing of
 * ours. So once the heap has been full, the {@link Watchdog} checks the holders of locks that
 * threads have long been blocked on. A lock is released only if its holder has ended, or is in no
 * method that could hold one.
 *
 * <p>A live holder may come to the lock again at any moment, and take it for a nested entry. The
 * check therefore runs under an unpaid {@linkplain Debts debt}, which makes such an entry wait. And
 * the holder must be in a native call, or unmounted, so that it has kept no earlier look at the
 * debts in a register.
 */
final class Abandonment {
  /** The JVM clears this before any allocation fails. */
  private static final SoftReference<Object> HEAP_HAS_SUFFICED = new SoftReference<>(new Object());

  private Abandonment() {}

  static boolean isPossible() {
    return HEAP_HAS_SUFFICED.get() == null && !Heap.wasFullLately();
  }

  static void releaseIfAbandoned(Object key, Obstacle obstacle, long holderId) {
    try {
      // A debt slows nested entries down for good, so it comes only after a look without one.
      if (holdsNothing(holderId)) {
        synchronized (Debts.NEXT) {
          Debts.settle();
          Debts.addEmpty();
          // The look runs the JDK's code, which could have made this very thread pay the debt.
          if (holdsNothing(holderId) && Debts.exist()) {
            while (obstacle.threadInTheWay(key) == holderId) {
              obstacle.releaseOnBehalf(key);
            }
          }
        }
      }
    } catch (OutOfMemoryError full) {
      Heap.noteFull();
    } finally {
      Debts.settle();
    }
  }

  private static boolean holdsNothing(long threadId) {
    // Orders the debt before the look at the thread.
    UNSAFE.fullFence();
    Thread thread = Threads.find(threadId);
    if (thread == null) {
      // A virtual thread is found only if it is enrolled.
      Owners.Owner owner = Owners.find(threadId);
      return owner != null ? owner.refersTo(null) : !Carriers.haveBeenUsed();
    }
    if (!thread.isAlive()) {
      return true;
    }
    boolean unmounted = Carriers.of(thread) == null;
    StackTraceElement[] stack = Threads.wholeStackOf(thread);
    return stack != null
        && stack.length > 0
        && (unmounted || stack[0].isNativeMethod())
        && !Sites.mayBeAmong(stack);
  }
}
