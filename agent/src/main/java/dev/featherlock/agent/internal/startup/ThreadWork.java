package dev.featherlock.agent.internal.startup;

import dev.featherlock.runtime.internal.vm.OwnStack;
import java.lang.ref.WeakReference;
import jdk.internal.misc.VM;
import org.jspecify.annotations.Nullable;

/**
 * One thread's state in transforming and repairing classes. The fields are written directly, so
 * that a handler can set them when there is no heap and no stack for a call.
 */
final class ThreadWork {
  private static final ThreadLocal<ThreadWork> CURRENT = new ThreadLocal<>();

  /** Whether the thread is inside this agent's transformer. */
  boolean transforming;

  /** Whether the thread is looking for missed classes, or rewriting them. */
  boolean repairing;

  /** Whether the transformer has given up on a class that has not been refused yet. */
  boolean gaveUp;

  /** The internal name of that class, if its loader gave one. */
  @Nullable String gaveUpOn;

  /** Whether the transformer has given up on a redefinition, which the JVM will now refuse. */
  boolean failedRedefinition;

  /** Whether it last gave up for lack of stack, and not of heap. */
  boolean overflowed;

  /** The count of {@link HeapShortages} when this thread last refused a class for one. */
  int shortagesRefusedFor;

  /** The count of reasons to suspect {@link MissedClasses} at this thread's last search. */
  int reasonsDealtWith;

  /**
   * The thread's latest redefinition. The reference is weak, since nothing clears it if the
   * redefinition throws.
   */
  @Nullable WeakReference<Redefinition> redefinition;

  private ThreadWork() {}

  static ThreadWork current() {
    ThreadWork work = CURRENT.get();
    if (work == null) {
      work = new ThreadWork();
      CURRENT.set(work);
    }
    return work;
  }

  /**
   * Whether a class that is loaded now might bypass the transformer even with enough heap and
   * stack. That is so inside a transformer of an agent that has started this one, while the JDK
   * mounts or unmounts a virtual thread, and as the JVM ends. It takes a stack trace.
   */
  boolean mayBeUnobserved() {
    if (transforming || isCarrier(Thread.currentThread()) || VM.isShutdown()) {
      return true;
    }
    for (StackTraceElement frame : OwnStack.take().getStackTrace()) {
      if (frame.getClassName().equals("sun.instrument.InstrumentationImpl")
          && frame.getMethodName().equals("transform")) {
        return true;
      }
    }
    return false;
  }

  /** An error like the one for which the transformer last gave up. */
  VirtualMachineError shortage() {
    return overflowed ? new StackOverflowError() : noHeap();
  }

  static OutOfMemoryError noHeap() {
    return new OutOfMemoryError("no memory to transform a class");
  }

  static boolean isCarrier(Thread thread) {
    return thread.getClass().getName().equals("jdk.internal.misc.CarrierThread");
  }
}
