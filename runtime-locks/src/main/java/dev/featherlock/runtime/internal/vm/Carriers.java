package dev.featherlock.runtime.internal.vm;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import jdk.internal.vm.annotation.ForceInline;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a virtual thread on its carrier wherever the JVM's monitor would have.
 *
 * <p>A thread that is unmounted while it holds a lock needs a free carrier in order to release it.
 * If pinned threads that want the lock have filled the carriers, it never gets one. So where
 * monitors pin, a virtual thread uses only the JVM's monitor. Where they do not, it is {@linkplain
 * #pin pinned} while it may contend for one of the runtime's own monitors.
 */
public final class Carriers {
  private static final @Nullable Class<?> VIRTUAL =
      Class.forName(Object.class.getModule(), "java.lang.VirtualThread");
  private static final long CARRIER =
      VIRTUAL == null ? -1 : UNSAFE.objectFieldOffset(VIRTUAL, "carrierThread");
  private static final boolean MONITORS_PIN =
      VIRTUAL != null && (Runtime.version().feature() < 24 || ObjectHeader.LOCKS_ON_STACK);

  private Carriers() {}

  @ForceInline
  public static boolean isVirtual(Thread thread) {
    return VIRTUAL != null && VIRTUAL.isInstance(thread);
  }

  /** Whether there may be, or have been, a virtual thread. */
  public static boolean haveBeenUsed() {
    // The superclass covers the virtual threads of a JVM without continuations too.
    return VIRTUAL != null && !UNSAFE.shouldBeInitialized(VIRTUAL.getSuperclass());
  }

  /** Whether a JVM monitor would pin the current thread to its carrier. */
  @ForceInline
  public static boolean monitorWouldPin() {
    return MONITORS_PIN && isVirtual(Thread.currentThread());
  }

  /** Whether the current thread would give up its carrier in order to wait for a JVM monitor. */
  @ForceInline
  public static boolean monitorWouldUnmount() {
    return !MONITORS_PIN && isVirtual(Thread.currentThread());
  }

  /** The platform thread that runs the given one: itself, its carrier, or null if it has none. */
  public static @Nullable Thread of(Thread thread) {
    return isVirtual(thread) ? (Thread) UNSAFE.getReferenceVolatile(thread, CARRIER) : thread;
  }

  /** Keeps the current thread on its carrier until {@link #unpin}. Calls nest. */
  public static void pin() {
    if (monitorWouldUnmount()) {
      Continuation.pin();
    }
  }

  /** Undoes one {@link #pin}. */
  public static void unpin() {
    if (monitorWouldUnmount()) {
      try {
        Continuation.unpin();
      } catch (IllegalStateException neverPinned) {
        // The call of pin overflowed the stack.
      }
    }
  }

  /** Lets another thread have the processor, unless that would cost this one its carrier. */
  public static void giveWay() {
    if (isVirtual(Thread.currentThread())) {
      Thread.onSpinWait();
    } else {
      Thread.yield();
    }
  }
}
