package dev.featherlock.runtime.internal.parking;

/** The lock that the threads in an entry queue are waiting for. Any thread may call this. */
public interface QueuedLock {
  /** The id of the thread that keeps the key's queue waiting, or zero if none does. */
  long blockingThreadId(Object key);

  /** Undoes one acquisition by that thread, which is not using the lock. */
  void releaseOnBehalf(Object key);

  /**
   * Makes sure that a thread which has passed a safepoint since this call cannot acquire the lock
   * without first looking for {@link DeferredUnlocks}.
   */
  default void closeFastPath(Object key) {}
}
