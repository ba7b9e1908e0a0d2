package dev.featherlock.runtime.internal.vm;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.vm.Owners.Owner;
import java.security.PrivilegedAction;
import java.util.concurrent.locks.LockSupport;
import jdk.internal.misc.VM;

/**
 * Makes it safe to take a reservation from its owner.
 *
 * <p>An owner checks the lock's state and then stores "held", with no fence. A contender first
 * changes what the owner checks, and then calls {@link #stop}, which takes the owner's stack trace.
 * HotSpot stops the owner at a safepoint for that, which is a full barrier on the owner: its
 * earlier stores reach the contender, and its later loads see the contender's change. No safepoint
 * lies between the check and a plain store (see {@link OwnerStores}), so no stale store can follow.
 *
 * <p>The trace itself is not needed. If there is no heap for it, the collection that has found that
 * out has stopped every thread.
 *
 * <p>This is HotSpot's behaviour, not the Java memory model's. Elsewhere no thread may reserve.
 */
public final class Handshake {
  private static final int JDK = Runtime.version().feature();

  /** Whether a handshake stops every thread. Since JDK 19 it stops only the owner. */
  public static final boolean STOPS_ALL = JDK < 19;

  /**
   * Whether handshakes work on this JVM. On 32 bits they do not, because a plain store of the word
   * is two stores there.
   */
  static final boolean SUPPORTED =
      ObjectHeader.HOTSPOT && UNSAFE.addressSize() == Long.BYTES && hasIntrinsics();

  /**
   * Whether a thread passes a fence when it wakes. This option of JDK 21 and later removes the
   * fence between the JVM's code and Java code.
   */
  private static final boolean WAKING_FENCES = !hasArgument("+UseSystemMemoryBarrier", "");

  /**
   * How long to wait for the owner to fall asleep, as one that has handed work on often does at
   * once. This is a tenth of the time of a handshake.
   */
  private static final long GRACE_NANOS = 15_000;

  static {
    // A class whose initialiser overflows the stack can never be used again, even by the
    // application. So the JDK classes of a handshake and a park are initialised now, and not inside
    // a lock.
    boolean unused = !isAsleep(Thread.currentThread()) && takeTrace(Thread.currentThread());
    LockSupport.parkNanos(0);
  }

  private Handshake() {}

  /** The threads that a handshake had to stop. */
  public enum Stopped {
    NOBODY,
    OWNER,
    EVERY_THREAD
  }

  /**
   * Returns once the owner has passed a barrier. The caller must have published its change with a
   * volatile store or an atomic instruction.
   */
  public static Stopped stop(Owner owner) {
    Thread thread = owner.get();
    if (thread == null || thread == Thread.currentThread()) {
      return Stopped.NOBODY;
    }
    long start = System.nanoTime();
    while (!isAsleep(thread) && System.nanoTime() - start < GRACE_NANOS) {
      Carriers.giveWay();
    }
    // A virtual thread that leaves this carrier meanwhile passes a fence in doing so.
    Thread running = isAsleep(thread) ? null : Carriers.of(thread);
    if (running == null) {
      return Stopped.NOBODY;
    }
    return takeTrace(running) && STOPS_ALL ? Stopped.EVERY_THREAD : Stopped.OWNER;
  }

  /** Whether {@link #stop} would return at once. */
  public static boolean isAsleep(Owner owner) {
    Thread thread = owner.get();
    return thread == null || isAsleep(thread);
  }

  /**
   * A thread that waits or has ended needs no handshake: it published its state after its earlier
   * stores, and passes a fence on its way back from the JVM to Java code. The same goes for a
   * virtual thread that has no carrier, since the JDK sets that field with volatile stores.
   */
  private static boolean isAsleep(Thread thread) {
    if (Carriers.isVirtual(thread)) {
      return Carriers.of(thread) == null;
    }
    Thread.State state = thread.getState();
    return state == Thread.State.TERMINATED
        || (WAKING_FENCES
            && (state == Thread.State.WAITING || state == Thread.State.TIMED_WAITING));
  }

  /** Returns false if the thread may have ended first, so that nobody was stopped. */
  private static boolean takeTrace(Thread thread) {
    try {
      // Without a security manager to hide from, nothing is allocated before the handshake.
      return (JDK >= 24 ? thread.getStackTrace() : OwnWork.run(new TraceOf(thread))).length > 0;
    } catch (OutOfMemoryError afterACollection) {
      return true;
    }
  }

  /**
   * Whether the intrinsics are enabled. If C2 were to compile the methods of {@link OwnerStores} to
   * calls, they would have safepoints.
   */
  private static boolean hasIntrinsics() {
    return !hasArgument("-InlineUnsafeOps", "")
        && !hasArgument("Intrinsic=", "_putLong")
        && !hasArgument("Intrinsic=", "_getLong")
        && !hasArgument("Intrinsic=", "_getIntOpaque")
        && !hasArgument("Intrinsic=", "_currentThread");
  }

  static boolean hasArgument(String part, String otherPart) {
    String[] arguments = VM.getRuntimeArguments();
    for (int i = 0; arguments != null && i < arguments.length; i++) {
      if (arguments[i].contains(part) && arguments[i].contains(otherPart)) {
        return true;
      }
    }
    return false;
  }

  static final class TraceOf implements PrivilegedAction<StackTraceElement[]> {
    private final Thread thread;

    TraceOf(Thread thread) {
      this.thread = thread;
    }

    @Override
    public StackTraceElement[] run() {
      return thread.getStackTrace();
    }
  }
}
