package dev.featherlock.runtime.internal.parking;

/** Says what the threads in an entry queue are waiting for. Any thread may ask. */
public interface Obstacle {
  /** The id of the thread that keeps the key's queue waiting, or zero if none does. */
  long threadInTheWay(Object key);

  /** Undoes one acquisition by that thread, which is not using the lock. */
  void releaseOnBehalf(Object key);
}
