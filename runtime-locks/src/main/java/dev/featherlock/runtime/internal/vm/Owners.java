package dev.featherlock.runtime.internal.vm;

import dev.featherlock.runtime.internal.config.Settings;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.security.PrivilegedAction;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import jdk.internal.misc.VM;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;
import org.jspecify.annotations.Nullable;

/**
 * The threads that hold reservations, and the handshake that makes taking one away safe.
 *
 * <p>A reserved owner loads the lock's state and then stores "held", with no fence. Call the method
 * that does so its <em>window</em>. A rival first changes what the owner checks, so that later
 * windows fail, and then calls {@link #awaitOutside}, which takes the owner's stack trace. HotSpot
 * stops the owner at a safepoint for that, which does two things:
 *
 * <ul>
 *   <li>It is a full barrier on the owner: earlier stores reach the rival, and later loads see the
 *       rival's change.
 *   <li>The trace shows whether the owner is between its load and its store. That stands in for the
 *       papers' look at the program counter, and rules out a stale store.
 * </ul>
 *
 * <p>This is HotSpot's behaviour, not the Java memory model's. Elsewhere no thread is enrolled.
 */
public final class Owners {
  /**
   * A window, and the methods of Unsafe that the interpreter calls from it, are this deep at most.
   */
  private static final int WINDOW_FRAMES = 6;

  private static final boolean SUPPORTED =
      ObjectHeader.HOTSPOT && traceDepth(WINDOW_FRAMES) >= WINDOW_FRAMES;

  /** Whether a handshake stops every thread. Since JDK 21 it stops only the owner. */
  public static final boolean STOPS_ALL = Runtime.version().feature() < 21;

  /** This option of JDK 21 and later removes the fence between the JVM's code and Java code. */
  private static final boolean WAKING_FENCES = !isSwitchedOn("UseSystemMemoryBarrier");

  /**
   * An owner that has handed work on often falls asleep at once. This is a tenth of a handshake.
   */
  private static final long GRACE_NANOS = 15_000;

  private static final int QUICK_TRIES = 4;
  private static final long RETRY_NANOS = 20_000;

  private static final ConcurrentHashMap<Long, Owner> ALL = new ConcurrentHashMap<>();
  private static final ReferenceQueue<Thread> COLLECTED = new ReferenceQueue<>();
  private static final @Nullable Owner[] RECENT = new Owner[1024];

  /** Ids of threads that may hold reservations, each in the slot of its low bits. A cache. */
  private static final long[] FIT = new long[4096];

  static {
    // No thread has this id; a thread that is being attached has zero.
    FIT[0] = -1;
    // A class whose initialiser overflows the stack is lost for good, to the application too. So
    // the JDK classes of a handshake are initialised now, and not in the first revocation.
    if (SUPPORTED && enrol(Threads.currentId()) && !isAsleep(Thread.currentThread())) {
      boolean unused = isInside(Thread.currentThread(), "", "");
    }
    LockSupport.parkNanos(0);
  }

  private Owners() {}

  /** An enrolled thread, held weakly so that a reservation never keeps a dead thread alive. */
  public static final class Owner extends WeakReference<Thread> {
    private final long id;

    private final boolean inspectable;

    /** For an algorithm's use: its clock when this thread was last seen outside the window. */
    public volatile long seenOutsideAt;

    private Owner(Thread thread, long id, boolean inspectable) {
      super(thread, COLLECTED);
      this.id = id;
      this.inspectable = inspectable;
    }
  }

  /** Enrols the current thread, whose id is given. Returns whether it may hold reservations. */
  @ForceInline
  public static boolean enrol(long id) {
    return SUPPORTED && (FIT[(int) id & (FIT.length - 1)] == id || enrolSlowly(id));
  }

  @DontInline
  private static boolean enrolSlowly(long id) {
    try {
      if (id == 0 || !ownerFor(id).inspectable) {
        return false;
      }
    } catch (OutOfMemoryError | StackOverflowError full) {
      // A thread on its way out of wait must not throw.
      return false;
    }
    // A rival that sees this thread's reservation must find its owner.
    Memory.UNSAFE.fullFence();
    FIT[(int) id & (FIT.length - 1)] = id;
    return true;
  }

  private static Owner ownerFor(long id) {
    Owner owner = find(id);
    if (owner == null) {
      for (Reference<?> gone; (gone = COLLECTED.poll()) != null; ) {
        ALL.remove(((Owner) gone).id);
      }
      Thread self = Thread.currentThread();
      owner = new Owner(self, id, Settings.isInspectable(self.getClass()));
      ALL.put(id, owner);
    }
    return owner;
  }

  /** The enrolled thread with this id, or null if it has been collected. */
  public static @Nullable Owner find(long id) {
    int slot = (int) id & (RECENT.length - 1);
    Owner owner = RECENT[slot];
    if (owner == null || owner.id != id) {
      owner = ALL.get(id);
      RECENT[slot] = owner;
    }
    return owner;
  }

  /**
   * Returns once the owner has been seen outside a window. The caller must have published its
   * change with a volatile store or an atomic instruction.
   *
   * @param window the class that declares the window, which must not be a hidden frame
   * @param method the window's name
   * @return whether the owner may have had to be stopped
   */
  public static boolean awaitOutside(Owner owner, Class<?> window, String method) {
    Thread thread = owner.get();
    if (thread == null || thread == Thread.currentThread()) {
      return false;
    }
    long start = System.nanoTime();
    while (!isAsleep(thread) && System.nanoTime() - start < GRACE_NANOS) {
      giveWay();
    }
    boolean awake = !isAsleep(thread);
    int tries = 0;
    for (; !isAsleep(thread) && isInside(thread, window.getName(), method); tries++) {
      if (tries < QUICK_TRIES) {
        giveWay();
      } else {
        LockSupport.parkNanos(RETRY_NANOS);
      }
    }
    if (tries > QUICK_TRIES) {
      // A park may have used up a permit that the application had been given.
      LockSupport.unpark(Thread.currentThread());
    }
    return awake;
  }

  /**
   * One handshake with all owners, for when that costs little more than one with any of them. Those
   * outside a window are marked as seen at the given time.
   */
  public static void lookAtAll(long now, Class<?> window, String method) {
    List<Owner> owners = new ArrayList<>();
    List<Thread> threads = new ArrayList<>();
    for (Owner owner : ALL.values()) {
      Thread thread = owner.get();
      if (thread != null
          && owner.inspectable
          && !Threads.isVirtual(thread)
          && thread != Thread.currentThread()) {
        if (isAsleep(thread)) {
          owner.seenOutsideAt = now;
        } else {
          owners.add(owner);
          threads.add(thread);
        }
      }
    }
    StackTraceElement @Nullable [] @Nullable [] traces = Traces.of(threads.toArray(new Thread[0]));
    for (int i = 0; traces != null && i < traces.length; i++) {
      StackTraceElement[] trace = traces[i];
      if (trace != null && !shows(trace, window.getName(), method)) {
        owners.get(i).seenOutsideAt = now;
      }
    }
  }

  /** A virtual thread that yields loses its carrier, which taking a free lock must not cost it. */
  public static void giveWay() {
    if (Threads.isVirtual(Thread.currentThread())) {
      Thread.onSpinWait();
    } else {
      Thread.yield();
    }
  }

  /** Links {@link #lookAtAll} where it is used, which should not happen inside a lock. */
  public static void rehearseLookingAtAll() {
    if (SUPPORTED && STOPS_ALL) {
      Object unused = Traces.of(new Thread[] {Thread.currentThread()});
    }
  }

  /** Whether {@link #awaitOutside} would return at once. */
  public static boolean isAsleep(Owner owner) {
    Thread thread = owner.get();
    return thread == null || isAsleep(thread);
  }

  /**
   * A thread that waits or has ended is in no window, and needs no handshake: it published its
   * state after its earlier stores, and passes a fence on its way back from the JVM to Java code.
   */
  private static boolean isAsleep(Thread thread) {
    Thread.State state = thread.getState();
    return state == Thread.State.TERMINATED
        || (WAKING_FENCES
            && (state == Thread.State.WAITING || state == Thread.State.TIMED_WAITING));
  }

  private static boolean isSwitchedOn(String option) {
    String[] arguments = VM.getRuntimeArguments();
    for (int i = 0; arguments != null && i < arguments.length; i++) {
      if (arguments[i].endsWith("+" + option)) {
        return true;
      }
    }
    return false;
  }

  /** A virtual thread that has no carrier is in no window: see {@code JdkHooks.skipsStackWalk}. */
  private static boolean isInside(Thread thread, String window, String method) {
    return shows(OwnWork.run(new TraceOf(thread)), window, method);
  }

  private static boolean shows(StackTraceElement[] trace, String window, String method) {
    for (StackTraceElement frame : trace) {
      if (frame.getMethodName().equals(method) && frame.getClassName().equals(window)) {
        return true;
      }
    }
    return false;
  }

  /** JVM options can shorten stack traces, or turn them off. */
  @DontInline
  private static int traceDepth(int frames) {
    return frames == 0 ? new Throwable().getStackTrace().length : traceDepth(frames - 1);
  }

  private static final class TraceOf
      implements OwnWork.Handshake, PrivilegedAction<StackTraceElement[]> {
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
