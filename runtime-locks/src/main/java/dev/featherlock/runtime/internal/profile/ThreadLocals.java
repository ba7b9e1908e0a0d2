package dev.featherlock.runtime.internal.profile;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import java.lang.ref.Reference;

/** Looks into a thread's locals. {@code ThreadLocal.get} allocates an entry if there is none. */
final class ThreadLocals {
  private static final long UNKNOWN = -1;
  private static final long MAP = offsetOf("java.lang.Thread", "threadLocals");
  private static final long TABLE = offsetOf("java.lang.ThreadLocal$ThreadLocalMap", "table");

  private ThreadLocals() {}

  /** Whether the current thread is known to have no entry for this variable. */
  @SuppressWarnings("unchecked")
  static boolean lacks(ThreadLocal<?> variable) {
    if (MAP == UNKNOWN || TABLE == UNKNOWN) {
      return false;
    }
    Object map = UNSAFE.getReference(Thread.currentThread(), MAP);
    if (map != null && UNSAFE.getReference(map, TABLE) instanceof Object[] entries) {
      for (Object entry : entries) {
        if (entry instanceof Reference<?> key && ((Reference<Object>) key).refersTo(variable)) {
          return false;
        }
      }
    }
    return true;
  }

  private static long offsetOf(String className, String field) {
    try {
      Class<?> type = Class.forName(Object.class.getModule(), className);
      return type == null ? UNKNOWN : UNSAFE.objectFieldOffset(type, field);
    } catch (InternalError noSuchField) {
      return UNKNOWN;
    }
  }
}
