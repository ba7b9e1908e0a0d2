package dev.featherlock.runtime.internal.events;

import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.storage.Site;
import dev.featherlock.runtime.internal.vm.Carriers;
import org.jspecify.annotations.Nullable;

/**
 * Hears what the agent's locks do. This class does nothing, and a subclass overrides what it needs.
 * Every method is called by the thread that the event concerns.
 *
 * <p>Most methods are called with a lock held that no exception handler covers yet, so they should
 * not throw, even when stack or heap run out. The call itself can still overflow the stack, and a
 * caller that holds a lock catches {@code VirtualMachineError} for that reason. A listener that
 * enters a monitor must first {@linkplain Carriers#pin pin} a virtual thread.
 */
public class LockListener {
  /** Read once, as {@link Events} is initialised. */
  static @Nullable LockListener installed;

  protected LockListener() {}

  /** Chooses the listener for the life of the JVM. This must come before any lock is used. */
  public static void install(LockListener listener) {
    installed = listener;
  }

  /** The thread has acquired a lock at its first attempt. This is inlined into every site. */
  public void acquired(Site site, Object lock, Object record, Domain domain, int path) {}

  /** The thread has acquired a lock on the slow path, perhaps after it was blocked. */
  public void acquiredSlowly(Site site, Object lock, Object record, Domain domain, int path) {}

  /** The thread is about to block on a lock. Returns the argument for {@link #unblocked}. */
  public @Nullable Object blocking(
      Site site, Object lock, Object record, Domain domain, HolderLookup holders) {
    return null;
  }

  /**
   * The thread may be about to block on the JVM's monitor, which it needs in order to take the
   * object over. Returns the argument for {@link #unblocked}.
   */
  public @Nullable Object blockingOnJvmMonitor(Site site, Object lock) {
    return null;
  }

  /** The thread is no longer blocked. This is not called if the argument would be null. */
  public void unblocked(Object blocking, Object lock, boolean acquired) {}

  /** The thread is about to release a lock on the slow path, as it does if others are waiting. */
  public void releasing(Object lock, Object record, Domain domain) {}

  /**
   * The thread is about to give up a lock in {@code Object.wait}.
   *
   * @param record null if the lock that it holds is the JVM's monitor
   * @return the {@code state} for {@link #waited}
   */
  public long waiting(Object lock, @Nullable Object record, Domain domain) {
    return 0;
  }

  /** The thread has its lock back after {@code Object.wait}, which took so long. */
  public void waited(Object lock, @Nullable Object record, Domain domain, long state, long nanos) {}

  /** The thread, which holds the JVM's monitor, has taken the object over or handed it back. */
  public void modeChanged(Object lock, Object record, Domain domain, boolean handedBack) {}

  /** The state of the lock in this record has changed. */
  public void transition(Transition transition, Object record) {}
}
