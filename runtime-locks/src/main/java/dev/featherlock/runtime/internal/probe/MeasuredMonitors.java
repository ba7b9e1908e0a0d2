package dev.featherlock.runtime.internal.probe;

import dev.featherlock.runtime.internal.algorithm.LockAlgorithm;
import dev.featherlock.runtime.internal.events.LockListener;
import dev.featherlock.runtime.internal.monitor.Monitors;
import dev.featherlock.runtime.internal.profile.JdkBlockTimer;
import dev.featherlock.runtime.internal.profile.Profile;
import dev.featherlock.runtime.internal.storage.InlineCache;
import dev.featherlock.runtime.internal.storage.Site;
import dev.featherlock.runtime.internal.storage.Sites;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;
import org.jspecify.annotations.Nullable;

/**
 * What rewritten code calls while locks are measured. The class that such code names then extends
 * this one, whose static methods hide those of {@link Monitors} and tell the profiler of each use
 * of the JVM's monitor. The agent's own locks report through the {@link LockListener}.
 */
public class MeasuredMonitors extends Monitors {
  protected MeasuredMonitors() {}

  @ForceInline
  public static long enter(Object lock, int site) {
    InlineCache inlineCache = Sites.get(site).inlineCache;
    Object record;
    return inlineCache != null
            && !inlineCache.fastPath.isDisabled()
            && (record = inlineCache.recordOf(lock)) != null
        ? tryEnterAndReport(Sites.get(site), lock, record, inlineCache.domain)
        : LockAlgorithm.MISS;
  }

  /** This is not forced inline, and is too long for C1 to copy into every site. */
  public static long enterSlowly(Object lock, int site) {
    Site at = Sites.get(site);
    long result = Monitors.enterSlowly(lock, site);
    if (result < LockAlgorithm.NESTED && at.inApplication) {
      Profile.JVM_MONITORS.arriving(at, lock, false);
    }
    return result;
  }

  @ForceInline
  public static boolean checkGuard(Object lock, long guard, int site) {
    boolean passed = Monitors.checkGuard(lock, guard, site);
    if (passed) {
      Profile.JVM_MONITORS.entered(Sites.get(site), lock);
    }
    return passed;
  }

  @DontInline
  public static long enterAfterFailedGuard(Object lock, int site) {
    Profile.JVM_MONITORS.cancelArrival();
    return Monitors.enterAfterFailedGuard(lock, site);
  }

  @ForceInline
  public static int guardFor(@Nullable Object lock, int site) {
    Site at = Sites.get(site);
    int guard = Monitors.guardFor(lock, site);
    if (lock != null && at.inApplication) {
      Profile.JVM_MONITORS.arriving(at, lock, holdsAlgorithmLock(at, lock));
    }
    return guard;
  }

  @ForceInline
  public static void enforceGuard(Object lock, int guard, int site) {
    Site at = Sites.get(site);
    Monitors.enforceGuard(lock, guard, site);
    if (at.inApplication) {
      Profile.JVM_MONITORS.entered(at, lock);
    }
  }

  /**
   * After an attach, begins a method that is still synchronized. Each exit calls {@link #leave}.
   */
  @ForceInline
  public static void entered(Object lock, int site) {
    Profile.JVM_MONITORS.enteredUnannounced(Sites.get(site), lock);
  }

  /** Comes just before a structured {@code monitorexit}. */
  @ForceInline
  public static void leave(Object lock, int site) {
    try {
      Site at = Sites.get(site);
      if (at.inApplication) {
        Profile.JVM_MONITORS.leaving(at, lock);
      }
    } catch (VirtualMachineError unreported) {
      // The profiler copes with an exit that it has not heard of.
    }
  }

  /** Comes just before a {@code monitorenter} in one of the JDK's classes. */
  @ForceInline
  public static long startTiming(@Nullable Object lock) {
    return JdkBlockTimer.arriving(lock);
  }

  /** Comes just after that {@code monitorenter}. */
  @ForceInline
  public static void stopTiming(Object lock, long started, int site) {
    JdkBlockTimer.entered(lock, started, site);
  }
}
