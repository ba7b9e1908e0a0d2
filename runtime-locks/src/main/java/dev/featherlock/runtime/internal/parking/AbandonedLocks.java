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
 * <p>A live holder may come to the lock again at any moment, and take it for a nested entry; or it
 * may have released the lock meanwhile, and be about to acquire it anew. The check therefore runs
 * with an empty {@linkplain DeferredUnlocks deferred unlock} pending and the fast path closed,
 * which makes either entry wait. And the holder must be in a native call, or unmounted, so that no
 * register holds an earlier load of that state.
 */
final class AbandonedLocks {
  /** The JVM clears this soft reference before any allocation fails. */
  private static final SoftReference<Object> HEAP_HAS_SUFFICED = new SoftReference<>(new Object());

  private AbandonedLocks() {}

  static boolean isPossible() {
    return HEAP_HAS_SUFFICED.get() == null && !Heap.wasFullLately();
  }

  static void releaseIfAbandoned(Object key, QueuedLock queuedLock, long holderId) {
    try {
      // A deferred unlock slows nested entries down permanently, so we first check without one.
      if (holdsNothing(holderId)) {
        synchronized (DeferredUnlocks.NEXT) {
          DeferredUnlocks.drain();
          DeferredUnlocks.addEmpty();
          queuedLock.closeFastPath(key);
          // The check runs the JDK's code, which could have made this very thread drain the list.
          if (holdsNothing(holderId) && DeferredUnlocks.exist()) {
            while (queuedLock.blockingThreadId(key) == holderId) {
              queuedLock.releaseOnBehalf(key);
            }
          }
        }
      }
    } catch (OutOfMemoryError full) {
      Heap.noteFull();
    } finally {
      DeferredUnlocks.drain();
    }
  }

  private static boolean holdsNothing(long threadId) {
    // Orders the deferred unlock before the check of the thread.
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
