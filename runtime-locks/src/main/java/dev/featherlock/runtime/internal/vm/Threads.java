package dev.featherlock.runtime.internal.vm;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import java.io.File;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.security.PrivilegedAction;
import jdk.internal.vm.annotation.ForceInline;
import org.jspecify.annotations.Nullable;

/** Facts about threads, taken from their fields: a subclass can override Thread's methods. */
public final class Threads {
  /** Lock words have room for ids of this many bits: a million new threads a second for 12 days. */
  public static final int ID_BITS = 40;

  /** Whether another thread can run while this one spins. */
  public static final boolean MULTIPROCESSOR = Runtime.getRuntime().availableProcessors() > 1;

  /** The offset of the id in a thread. */
  public static final long ID = UNSAFE.objectFieldOffset(Thread.class, "tid");

  private static final long INTERRUPTED = UNSAFE.objectFieldOffset(Thread.class, "interrupted");
  private static final @Nullable Class<?> VIRTUAL =
      Class.forName(Object.class.getModule(), "java.lang.BaseVirtualThread");
  private static final boolean MONITORS_PIN =
      VIRTUAL != null && (Runtime.version().feature() < 24 || ObjectHeader.LOCKS_ON_STACK);

  private static final @Nullable MethodHandle NATIVE_INTERRUPT =
      File.separatorChar == '\\'
          ? PrivateMethods.ofThread("interrupt0", MethodType.methodType(void.class), false)
          : null;

  static {
    // Links the call now, and not inside a lock.
    tellJvmOfInterrupt(null);
  }

  private Threads() {}

  /** The current thread's id, which is positive and never reused. */
  @ForceInline
  public static long currentId() {
    return UNSAFE.getLong(Thread.currentThread(), ID);
  }

  public static long idOf(Thread thread) {
    return UNSAFE.getLong(thread, ID);
  }

  @ForceInline
  public static boolean isVirtual(Thread thread) {
    return VIRTUAL != null && VIRTUAL.isInstance(thread);
  }

  /** Whether a JVM monitor would pin the current thread to its carrier. */
  @ForceInline
  public static boolean monitorWouldPin() {
    return MONITORS_PIN && isVirtual(Thread.currentThread());
  }

  /** Sets the interrupt status again after a lock had to clear it in order to park. */
  public static void restoreInterrupt() {
    Thread self = Thread.currentThread();
    if (isVirtual(self)) {
      self.interrupt();
    } else {
      // Thread.interrupt may be overridden, and has already been called once for this interrupt.
      // The field is volatile, and any thread may read it.
      UNSAFE.putBooleanVolatile(self, INTERRUPTED, true);
      tellJvmOfInterrupt(self);
    }
  }

  /**
   * On Windows the JVM keeps the status in an event too, which {@code Process.waitFor} waits on.
   */
  private static void tellJvmOfInterrupt(@Nullable Thread thread) {
    try {
      if (NATIVE_INTERRUPT != null) {
        NATIVE_INTERRUPT.invokeExact(thread);
      }
    } catch (Throwable untold) {
      // A lock may be held, so we must not throw.
    }
  }

  /**
   * The live platform thread with this id, if it can be found. Takes time linear in all threads.
   */
  public static @Nullable Thread find(long id) {
    return OwnWork.run(new Search(id));
  }

  private static final class Search implements PrivilegedAction<@Nullable Thread> {
    private final long id;

    Search(long id) {
      this.id = id;
    }

    @Override
    public @Nullable Thread run() {
      ThreadGroup root = Thread.currentThread().getThreadGroup();
      while (root.getParent() != null) {
        root = root.getParent();
      }
      Thread[] all = new Thread[2 * root.activeCount() + 8];
      for (int i = root.enumerate(all) - 1; i >= 0; i--) {
        if (idOf(all[i]) == id) {
          return all[i];
        }
      }
      return null;
    }
  }
}
