package dev.featherlock.runtime.internal.vm;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.config.Settings;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.security.PrivilegedAction;
import jdk.internal.misc.VM;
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

  /** Since JDK 19 some of a platform thread's fields are in an object of this class. */
  private static final @Nullable Class<?> FIELDS =
      Class.forName(Object.class.getModule(), "java.lang.Thread$FieldHolder");

  private static final long HOLDER =
      FIELDS == null ? -1 : UNSAFE.objectFieldOffset(Thread.class, "holder");
  private static final long STATUS =
      UNSAFE.objectFieldOffset(FIELDS == null ? Thread.class : FIELDS, "threadStatus");

  /**
   * A shorter trace is surely complete. This is well under HotSpot's default limit of 1,024 frames,
   * towards which hidden frames may count.
   */
  private static final int LONGEST_SURE_TRACE = 500;

  private static final int ROOM_TO_LINK = 4;

  private static volatile @Nullable MethodHandle getThreads;

  private Threads() {}

  /** The current thread's id, which is positive and never reused. */
  @ForceInline
  public static long currentId() {
    return UNSAFE.getLong(Thread.currentThread(), ID);
  }

  public static long idOf(Thread thread) {
    return UNSAFE.getLong(thread, ID);
  }

  /** Starts a daemon thread in the root group, which inherits nothing from the current one. */
  public static Thread startDaemon(String name, Runnable task) {
    return OwnWork.run(new Start(name, task));
  }

  /**
   * The thread with this id, if it is enrolled and not yet collected, or is a live platform thread.
   * That takes time linear in all threads.
   */
  public static @Nullable Thread find(long id) {
    if (id == 0) {
      return null;
    }
    Owners.Owner owner = Owners.find(id);
    return owner != null ? owner.get() : OwnWork.run(new Search(id));
  }

  /**
   * Returns the live platform threads, in an array that may also contain nulls. The caller must be
   * doing the agent's {@link OwnWork}.
   */
  public static Thread[] all() {
    return Runtime.version().feature() < 19 ? Search.listedByJvm() : Search.listedByGroups();
  }

  /** Whether a platform thread is blocked on a JVM monitor. */
  public static boolean isBlocked(Thread thread) {
    Object fields = HOLDER < 0 ? thread : UNSAFE.getReference(thread, HOLDER);
    return fields != null
        && VM.toThreadState(UNSAFE.getIntVolatile(fields, STATUS)) == Thread.State.BLOCKED;
  }

  /**
   * Returns the thread's stack trace, or null if the trace might be cut short, or if asking for it
   * would run the application's code.
   */
  public static StackTraceElement @Nullable [] wholeStackOf(Thread thread) {
    if (Handshake.hasArgument("MaxJavaStackTraceDepth", "")
        || !Settings.isInspectable(thread.getClass())) {
      return null;
    }
    StackTraceElement[] stack = OwnWork.run(new Handshake.TraceOf(thread));
    return stack.length < LONGEST_SURE_TRACE ? stack : null;
  }

  public static ThreadGroup rootGroup() {
    ThreadGroup root = Thread.currentThread().getThreadGroup();
    while (root.getParent() != null) {
      root = root.getParent();
    }
    return root;
  }

  private static final class Start implements PrivilegedAction<Thread> {
    private final String name;
    private final Runnable task;

    Start(String name, Runnable task) {
      this.name = name;
      this.task = task;
    }

    @Override
    public Thread run() {
      Thread thread = new Thread(rootGroup(), task, name, 0, false);
      thread.setDaemon(true);
      thread.setContextClassLoader(null);
      thread.start();
      return thread;
    }
  }

  private static final class Search implements PrivilegedAction<@Nullable Thread> {
    private final long id;

    Search(long id) {
      this.id = id;
    }

    @Override
    public @Nullable Thread run() {
      for (Thread thread : all()) {
        if (thread != null && idOf(thread) == id) {
          return thread;
        }
      }
      return null;
    }

    private static Thread[] listedByGroups() {
      ThreadGroup root = rootGroup();
      Thread[] all = new Thread[2 * root.activeCount() + 8];
      while (root.enumerate(all) == all.length) {
        all = new Thread[2 * all.length];
      }
      return all;
    }

    /**
     * Asks the JVM for the threads. Before JDK 19, {@code ThreadGroup.enumerate} enters the monitor
     * of every group, which the application may hold.
     */
    private static Thread[] listedByJvm() {
      StackRoom.require(ROOM_TO_LINK);
      MethodHandle list = getThreads;
      if (list == null) {
        list = PrivateMethods.ofThread("getThreads", MethodType.methodType(Thread[].class), true);
        getThreads = list;
      }
      try {
        return list == null ? listedByGroups() : (Thread[]) list.invokeExact();
      } catch (Error | RuntimeException unchecked) {
        throw unchecked;
      } catch (Throwable impossible) {
        throw new IllegalStateException(impossible);
      }
    }
  }
}
