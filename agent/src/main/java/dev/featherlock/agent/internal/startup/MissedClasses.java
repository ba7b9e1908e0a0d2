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
 * <p>Threads that search at the same time do not wait for each other, as a repair runs other
 * agents' transformers, which may need any lock. To repair a class twice does no harm.
 */
final class MissedClasses implements Runnable, Repair.Pending {
  /** Searches without a reason may use one part in this many of the elapsed time. */
  private static final int TIME_SHARE = 200;

  /** The unused share of this much past time is saved up, which allows a burst of 10 ms. */
  private static final long SAVED_NANOS = 2_000_000_000L;

  private static final long SECOND_NANOS = 1_000_000_000L;

  /**
   * The stack that a repair needs, in units of {@link StackRoom}. A loader's {@code defineClass}
   * asks for as much.
   */
  private static final int PROBES_TO_REPAIR = 3;

  final HeapShortages shortages = new HeapShortages();

  private final Instrumentation jvm;
  private final Transformer transformer;
  private final Repair repair;
  private final CollectionCallback afterCollections = new CollectionCallback(this);

  /** The binary names of classes that are known to be missed. Guarded by this object. */
  private final Set<String> known = new HashSet<>();

  private @Nullable Redefinition incomplete;

  /**
   * The reasons to suspect a miss are counted. While the count has this value, no thread needs to
   * search.
   */
  private volatile int settledReasons;

  // The count of reasons at the latest successful search, and when a search first succeeded at that
  // count.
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

  /** Searches for missed classes if there is a reason to suspect one. */
  void searchIfSuspicious() {
    search(false);
  }

  /** Searches for missed classes if there is a reason, or if the time budget allows it. */
  void searchIfAffordable() {
    search(System.nanoTime() - dueNanos >= 0);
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
      search(due);
    }
  }

  /** Never throws, because the caller is an application's thread that is doing something else. */
  private void search(boolean withoutReason) {
    if (!started || VM.isShutdown()) {
      return;
    }
    try {
      // A virtual thread that is defining a class is pinned, and may wait for the monitors used
      // here. So this thread must not lose its carrier while it holds one of them.
      Carriers.pin();
      try {
        searchPinned(withoutReason);
      } finally {
        Carriers.unpin();
      }
    } catch (OutOfMemoryError stillFull) {
      Heap.noteFull();
    } catch (StackOverflowError | RuntimeException failure) {
      // The next call tries again. A JVM that is halting refuses to list its classes.
    }
  }

  private void searchPinned(boolean withoutReason) {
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
   * Notes a successful search. A reason arises before the missed class is defined, so one thread's
   * search may come too early. Each thread therefore searches for itself, until a search has also
   * succeeded a second after the first.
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
      Comparison comparison = new Comparison();
      List<Class<?>> missed = OwnWork.run(comparison);
      charge(start);
      if (!missed.isEmpty() && (work.mayBeUnobserved() || !repair.retransform(missed, this))) {
        return false;
      }
      comparison.finish(missed);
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

  /** One comparison of the loaded classes with those that the transformer has finished. */
  private final class Comparison implements PrivilegedAction<List<Class<?>>> {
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
