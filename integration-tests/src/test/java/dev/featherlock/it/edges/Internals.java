package dev.featherlock.it.edges;

import dev.featherlock.runtime.internal.storage.LockedClass;
import dev.featherlock.runtime.internal.vm.Heap;
import java.lang.reflect.Field;
import java.lang.reflect.Method;

/**
 * Puts the runtime of a JVM that has the agent into a known state, whatever its policy has learnt.
 */
final class Internals {
  private Internals() {}

  /** Makes the algorithm the object's lock, and lets it be reserved at the next acquisitions. */
  static Subject takenOver(Object lock) throws ReflectiveOperationException {
    LockedClass lockedClass = LockedClass.of(lock.getClass());
    lockedClass.domain.policy.reset();
    Method takeOver =
        Class.forName("dev.featherlock.runtime.internal.monitor.TakeOvers")
            .getDeclaredMethod("force", Object.class, Object.class, LockedClass.class);
    takeOver.setAccessible(true);
    takeOver.invoke(null, lock, lockedClass.recordOf(lock), lockedClass);
    return new Subject(lock);
  }

  /** Adds pollers to the object's count, as those of other objects with a similar hash would. */
  static void addPollers(Object lock, long pollers) throws ReflectiveOperationException {
    Field field =
        Class.forName("dev.featherlock.runtime.internal.monitor.JvmWaits")
            .getDeclaredField("WAITERS");
    field.setAccessible(true);
    long[] counts = (long[]) field.get(null);
    counts[System.identityHashCode(lock) & (counts.length - 1)] += pollers << Integer.SIZE;
  }

  static void forgetFullHeap() throws ReflectiveOperationException {
    Field fullAt = Heap.class.getDeclaredField("fullAtNanos");
    fullAt.setAccessible(true);
    fullAt.setLong(null, 0);
  }
}
