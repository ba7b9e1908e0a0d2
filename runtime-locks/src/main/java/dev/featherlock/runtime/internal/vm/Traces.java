package dev.featherlock.runtime.internal.vm;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.security.PrivilegedAction;
import org.jspecify.annotations.Nullable;

/** Takes the stack traces of many threads at one safepoint, and calls none of their methods. */
final class Traces implements PrivilegedAction<StackTraceElement @Nullable [] @Nullable []> {
  private static final int ROOM_TO_LINK = 4;

  private static volatile @Nullable MethodHandle dumpThreads;

  private final Thread[] threads;

  private Traces(Thread[] threads) {
    this.threads = threads;
  }

  /** Null if they can't be had now. A thread that has ended has a null trace. */
  static StackTraceElement @Nullable [] @Nullable [] of(Thread[] threads) {
    return OwnWork.run(new Traces(threads));
  }

  @Override
  public StackTraceElement @Nullable [] @Nullable [] run() {
    try {
      StackRoom.require(ROOM_TO_LINK);
      MethodHandle dump = dumpThreads;
      if (dump == null) {
        MethodType type = MethodType.methodType(StackTraceElement[][].class, Thread[].class);
        dump = PrivateMethods.ofThread("dumpThreads", type, true);
        dumpThreads = dump;
      }
      return dump == null ? null : (StackTraceElement[][]) dump.invokeExact(threads);
    } catch (Throwable shortOfStackOrHeap) {
      return null;
    }
  }
}
