package dev.featherlock.agent.internal.startup;

import dev.featherlock.runtime.internal.vm.Heap;
import java.util.concurrent.locks.LockSupport;
import jdk.internal.ref.CleanerFactory;
import org.jspecify.annotations.Nullable;

/**
 * Runs a task on the JDK's cleaner thread after each garbage collection.
 *
 * <p>It registers an unreachable object with the cleaner, so the next collection causes a call, and
 * each call registers a new object. Registering allocates, and so fails while the heap is full. For
 * that case some spare objects are registered in advance and kept reachable. Dropping one of them
 * needs no heap, and has the same effect as a new registration.
 *
 * <p>A program whose heap is full collects many times a second. To make the spares last, a call
 * that a spare has caused first pauses, for 10 ms longer with each spare that is gone. So they last
 * for at least 50 seconds, and one collection delays the cleaner's other work by a second at most.
 * Once all are gone, calls resume only when another thread calls {@link #register}.
 */
final class CollectionCallback implements Runnable {
  private static final int SPARES = 100;
  private static final long PAUSE_PER_SPARE_NANOS = 10_000_000;

  private final Runnable task;

  /** The first {@link #sparesLeft} elements are registered. Guarded by this object. */
  private final @Nullable Object[] spares = new Object[SPARES];

  private int sparesLeft;

  /** Whether an unreachable object is registered, so that a call is sure to come. */
  private volatile boolean registered;

  private volatile long pauseNanos;

  CollectionCallback(Runnable task) {
    this.task = task;
  }

  void start() {
    // Resolving a class allocates, so this call is linked now, while there is heap.
    LockSupport.parkNanos(0);
    register();
    replaceSpares();
  }

  /** Makes sure that the next collection causes a call. Throws if the heap is full. */
  void register() {
    if (!registered) {
      synchronized (this) {
        if (!registered) {
          CleanerFactory.cleaner().register(new Object(), this);
          registered = true;
        }
      }
    }
  }

  @Override
  public void run() {
    registered = false;
    try {
      LockSupport.parkNanos(pauseNanos);
      pauseNanos = 0;
      register();
      replaceSpares();
      task.run();
    } catch (OutOfMemoryError full) {
      Heap.noteFull();
      // Nothing is allocated after this. A failed allocation causes a collection, which would use
      // up the spare at once.
      dropSpareUnlessRegistered();
    }
  }

  private synchronized void replaceSpares() {
    while (!Heap.wasFullLately() && sparesLeft < SPARES) {
      Object spare = new Object();
      CleanerFactory.cleaner().register(spare, this);
      spares[sparesLeft++] = spare;
    }
  }

  private synchronized void dropSpareUnlessRegistered() {
    if (!registered && sparesLeft > 0) {
      spares[--sparesLeft] = null;
      pauseNanos = (SPARES - sparesLeft) * PAUSE_PER_SPARE_NANOS;
      registered = true;
    }
  }
}
