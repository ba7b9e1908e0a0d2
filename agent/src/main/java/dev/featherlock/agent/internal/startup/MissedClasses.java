package dev.featherlock.agent.internal.startup;

import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.Heap;
import dev.featherlock.runtime.internal.vm.OwnWork;
import dev.featherlock.runtime.internal.vm.StackRoom;
import java.lang.instrument.Instrumentation;
import java.security.PrivilegedAction;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import jdk.internal.misc.VM;
import org.jspecify.annotations.Nullable;

/**
 * Finds the classes that run without their rewriting, and has them {@link Repair repaired}.
 *
 * <p>The JVM skips a transformer when it lacks the heap or the stack to call it, and tells nobody.
 * {@link Definitions} refuses such a class where it can. But the boot loader runs no Java code, and
 * a redefinition is over before it can be checked. So the loaded classes are compared with those
 * that the transformer has finished:
 *
 * <ul>
 *   <li>If there is a reason to suspect a miss, at the first chance: when a class is defined or
 *       redefined, when a thread starts, or after a garbage collection. The reasons are a known
 *       miss, an error in the transformer, and a {@linkplain HeapShortages full heap}.
 *   <li>Without a reason, since a lack of stack leaves no sign: when a thread starts, within a
 *       small share of the time; and after a garbage collection, at most once a second.
 * </ul>
 *
 * <p>Threads that look at the same time do not wait for each other, as a repair runs other agents'
 * transformers, which may need any lock. To repair a class twice does no harm.
 */
final class MissedClasses implements Runnable, Repair.Backlog {
  /** Looks without a reason take one part in so many of the time. */
  private static final int TIME_SHARE = 200;

  /** They may draw on the share of this much time past, which allows a burst of 10 ms. */
  private static final long SAVED_NANOS = 2_000_000_000L;

  private static final long SECOND_NANOS = 1_000_000_000L;

  /** As much as a loader's {@code defineClass} asks for. */
  private static final int PROBES_TO_REPAIR = 3;

  final HeapShortages shortages = new HeapShortages();

  private final Instrumentation jvm;
  private final Transformer transformer;
  private final Repair repair;
  private final CollectionCallback afterCollections = new CollectionCallback(this);

  /** The binary names of classes that are known to be missed. Guarded by this object. */
  private final Set<String> known = new HashSet<>();

  private @Nullable Redefinition incomplete;

  /** Reasons are counted. Up to this count, no thread need look for them any more. */
  private volatile int settledReasons;

  // The count at the latest look that succeeded, and when the first look for that count did.
  private int latestReasons;
  private long latestReasonsNanos;

  private volatile int knownMisses;
  private volatile int bootClassesDealtWith;
  private volatile long dueNanos = System.nanoTime() - SAVED_NANOS;
  private volatile long afterCollectionNanos = System.nanoTime() - SECOND_NANOS;
  private volatile boolean started;

  MissedClasses(Instrumentation jvm, Transformer transformer, Repair repair) {
    this.jvm = jvm;
    this.transformer = transformer;
    this.repair = repair;
  }

  /** Called once the classes that predate the agent have been dealt with. */
  void start() {
    started = true;
    afterCollections.start();
  }

  /** Notes a class that is being defined without its rewriting. */
  synchronized void add(Class<?> type) {
    // By name, since its definition can still fail, and it must then never be used.
    known.add(type.getName());
    knownMisses++;
  }

  /** Notes a redefinition that has missed a class. It allocates nothing. */
  synchronized void add(Redefinition redefinition) {
    redefinition.nextIncomplete = incomplete;
    incomplete = redefinition;
    knownMisses++;
  }

  /** Looks if there is a reason. */
  void lookIfSuspicious() {
    look(false);
  }

  /** Looks if there is a reason, or time to spare. */
  void lookIfAffordable() {
    look(System.nanoTime() - dueNanos >= 0);
  }

  /** Runs on the JDK's cleaner thread after a garbage collection. */
  @Override
  public void run() {
    long now = System.nanoTime();
    boolean due = now - afterCollectionNanos >= SECOND_NANOS;
    afterCollectionNanos = due ? now : afterCollectionNanos;
    // A search that fails for lack of heap causes a collection, which must not cause another
    // search.
    if (!Heap.wasFullLately()) {
      look(due);
    }
  }

  /** Never throws: the caller is the application, in the middle of something else. */
  private void look(boolean withoutReason) {
    if (!started || VM.isShutdown()) {
      return;
    }
    try {
      // Threads that are defining a class are pinned, and may wait for the monitors in here.
      Carriers.pin();
      try {
        lookPinned(withoutReason);
      } finally {
        Carriers.unpin();
      }
    } catch (OutOfMemoryError stillFull) {
      Heap.noteFull();
    } catch (StackOverflowError | RuntimeException failure) {
      // The reason stands until the next chance. A JVM that is halting lists no classes.
    }
  }

  private void lookPinned(boolean withoutReason) {
    afterCollections.register();
    int reasons = shortages.count() + transformer.errors + knownMisses;
    if (withoutReason || reasons != settledReasons) {
      ThreadWork work = ThreadWork.current();
      if ((withoutReason || reasons != work.reasonsDealtWith) && findAndRepair(work)) {
        work.reasonsDealtWith = reasons;
        settle(reasons);
      }
    }
  }

  /**
   * A reason arises before the missed class is defined, so one thread's look may come too early.
   * Each thread therefore looks for itself, until a reason has been looked into a second later too.
   */
  private synchronized void settle(int reasons) {
    long now = System.nanoTime();
    if (reasons != latestReasons) {
      latestReasons = reasons;
      latestReasonsNanos = now;
    } else if (now - latestReasonsNanos >= SECOND_NANOS) {
      settledReasons = reasons;
    }
  }

  /** Returns whether nothing is left to do. */
  private boolean findAndRepair(ThreadWork work) {
    if (work.repairing || work.transforming || ThreadWork.isCarrier(Thread.currentThread())) {
      return false;
    }
    StackRoom.require(PROBES_TO_REPAIR);
    work.repairing = true;
    try {
      long start = System.nanoTime();
      Search search = new Search();
      List<Class<?>> missed = OwnWork.run(search);
      charge(start);
      if (!missed.isEmpty() && (work.mayBeUnobserved() || !repair.retransform(missed, this))) {
        return false;
      }
      search.finish(missed);
      return true;
    } finally {
      work.repairing = false;
    }
  }

  private void charge(long start) {
    long owed = Math.min(SECOND_NANOS, (System.nanoTime() - start) * TIME_SHARE);
    dueNanos = start + Math.min(SECOND_NANOS, Math.max(dueNanos - start, -SAVED_NANOS) + owed);
  }

  private synchronized Set<String> knownNames() {
    for (; incomplete != null; incomplete = incomplete.nextIncomplete) {
      incomplete.addMissedTo(known);
    }
    return new HashSet<>(known);
  }

  @Override
  public synchronized boolean isMissed(Class<?> type) {
    return known.contains(type.getName())
        || (type.getClassLoader() == null && !transformer.shown.contains(type));
  }

  private synchronized void forget(Class<?> type) {
    known.remove(type.getName());
  }

  /** One comparison of the loaded classes with those that have been shown. */
  private final class Search implements PrivilegedAction<List<Class<?>>> {
    private final List<Class<?>> unshown = new ArrayList<>();
    private int bootClasses;

    @Override
    public List<Class<?>> run() {
      Class<?>[] boot = jvm.getInitiatedClasses(null);
      bootClasses = boot.length;
      // The boot loader unloads nothing, so the same number means the same classes.
      if (bootClasses != bootClassesDealtWith) {
        for (Class<?> type : boot) {
          if (!type.isArray() && !transformer.shown.contains(type)) {
            if (repair.isNeededBy(type)) {
              unshown.add(type);
            } else {
              transformer.shown.add(type);
            }
          }
        }
      }
      List<Class<?>> missed = new ArrayList<>(unshown);
      Set<String> names = knownNames();
      if (!names.isEmpty()) {
        for (Class<?> type : jvm.getAllLoadedClasses()) {
          if (names.contains(type.getName()) && !missed.contains(type)) {
            missed.add(type);
          }
        }
      }
      return missed;
    }

    void finish(List<Class<?>> repaired) {
      for (Class<?> type : unshown) {
        transformer.shown.add(type);
      }
      for (Class<?> type : repaired) {
        forget(type);
      }
      bootClassesDealtWith = bootClasses;
    }
  }
}
