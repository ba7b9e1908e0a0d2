package dev.featherlock.runtime.internal.vm;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import java.io.File;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.util.IdentityHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Lets a blocked thread keep its interrupt status, as it does at a JVM monitor.
 *
 * <p>A thread cannot park while its status is set. So it lists itself here before it clears the
 * status, and sets the status again before it leaves the list. {@code Thread.isInterrupted} is
 * patched to consult the list.
 */
public final class Interrupts {
  private static final long STATUS = UNSAFE.objectFieldOffset(Thread.class, "interrupted");

  /** This many threads can be listed without allocating. */
  private static final int ROOM = 256;

  /** Guarded by its own monitor. An identity map allocates only when it grows. */
  @SuppressWarnings("IdentityHashMapUsage")
  private static final Map<Thread, Thread> HIDDEN = new IdentityHashMap<>(ROOM);

  private static final @Nullable MethodHandle NATIVE_INTERRUPT =
      File.separatorChar == '\\'
          ? PrivateMethods.ofThread("interrupt0", MethodType.methodType(void.class), false)
          : null;

  private static volatile boolean everHidden;

  static {
    // Links the call now, and not inside a lock.
    tellJvm(null);
  }

  private Interrupts() {}

  /** Whether the current thread's status is set. A subclass can override the method that asks. */
  public static boolean isSet() {
    return UNSAFE.getBooleanVolatile(Thread.currentThread(), STATUS);
  }

  /**
   * Clears the current thread's status, though other threads still see it set; or, with the list
   * and the heap full, leaves it set. Either way {@link #restore} must follow, even if this throws.
   */
  public static void hide() {
    if (HIDDEN.size() >= ROOM && Heap.wasFullLately()) {
      return;
    }
    try {
      list(Thread.currentThread(), true);
      boolean unused = Thread.interrupted();
    } catch (OutOfMemoryError full) {
      Heap.noteFull();
    }
  }

  /** Sets the current thread's status. If this throws it can be called again. */
  public static void restore() {
    Thread self = Thread.currentThread();
    set();
    list(self, false);
  }

  /** Sets the current thread's status, after a call that had to clear it. */
  public static void set() {
    Thread self = Thread.currentThread();
    if (Carriers.isVirtual(self)) {
      self.interrupt();
    } else {
      // Thread.interrupt may be overridden, and has already been called once for this interrupt.
      UNSAFE.putBooleanVolatile(self, STATUS, true);
      tellJvm(self);
    }
  }

  /** Whether a thread whose status was just seen clear has been interrupted all the same. */
  public static boolean isHidden(Thread thread) {
    if (!everHidden || thread == Thread.currentThread()) {
      return false;
    }
    Carriers.pin();
    try {
      synchronized (HIDDEN) {
        // It may have restored the status and left the list since the caller looked.
        return HIDDEN.containsKey(thread) || UNSAFE.getBooleanVolatile(thread, STATUS);
      }
    } finally {
      Carriers.unpin();
    }
  }

  private static void list(Thread self, boolean hidden) {
    Carriers.pin();
    try {
      synchronized (HIDDEN) {
        if (hidden) {
          everHidden = true;
          HIDDEN.put(self, self);
        } else {
          HIDDEN.remove(self);
        }
      }
    } finally {
      Carriers.unpin();
    }
  }

  /**
   * On Windows the JVM keeps the status in an event too, which {@code Process.waitFor} waits on.
   */
  private static void tellJvm(@Nullable Thread thread) {
    try {
      if (NATIVE_INTERRUPT != null) {
        NATIVE_INTERRUPT.invokeExact(thread);
      }
    } catch (Throwable untold) {
      // A lock may be held, so we must not throw.
    }
  }
}
