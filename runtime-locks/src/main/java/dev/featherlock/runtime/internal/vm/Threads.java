package dev.featherlock.runtime.internal.vm;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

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
   * The live platform thread with this id, if it can be found. Takes time linear in all threads.
   */
  public static @Nullable Thread find(long id) {
    return OwnWork.run(new Search(id));
  }

  private static ThreadGroup rootGroup() {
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
      ThreadGroup root = rootGroup();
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
