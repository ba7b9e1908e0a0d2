package dev.featherlock.runtime.internal.profile;

import dev.featherlock.runtime.internal.events.LockListener;

/** The parts of this JVM's profiler. The JIT treats them as constants. */
public final class Profile {
  static final CounterRegistry REGISTRY = new CounterRegistry();
  public static final WaitRecorder WAITS = new WaitRecorder(REGISTRY);
  public static final JvmMonitorAdapter JVM_MONITORS = new JvmMonitorAdapter(REGISTRY, WAITS);
  public static final ConcurrentLockAdapter CONCURRENT_LOCKS =
      new ConcurrentLockAdapter(REGISTRY, WAITS);
  public static final UndecidedEntries UNDECIDED = JVM_MONITORS.undecided;

  private Profile() {}

  /** Makes the profiler the listener of the agent's locks, before any of them is used. */
  public static void install() {
    LockListener.install(new AgentLockAdapter(REGISTRY, WAITS, JVM_MONITORS));
  }
}
