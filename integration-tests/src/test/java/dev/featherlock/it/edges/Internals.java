package dev.featherlock.it.edges;

import dev.featherlock.runtime.internal.storage.LockKind;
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
    LockKind kind = LockKind.of(lock.getClass());
    kind.family.reluctance = 0;
    Method takeOver =
        Class.forName("dev.featherlock.runtime.internal.monitor.Modes")
            .getDeclaredMethod("takeOverNow", Object.class, Object.class, LockKind.class);
    takeOver.setAccessible(true);
    takeOver.invoke(null, lock, kind.holder(lock), kind);
    return new Subject(lock);
  }

  static void forgetFullHeap() throws ReflectiveOperationException {
    Field fullAt = Heap.class.getDeclaredField("fullAtNanos");
    fullAt.setAccessible(true);
    fullAt.setLong(null, 0);
  }
}
