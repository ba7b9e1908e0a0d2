package dev.featherlock.runtime.internal.policy;

import dev.featherlock.runtime.internal.vm.CompiledFlag;
import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Stable;

/**
 * Disables the fast path of a site whose objects have nearly all gone back to the JVM's monitor.
 * The site is then compiled again, to enter that monitor without first trying the algorithm. The
 * JIT's branch profile never forgets, and would otherwise keep the slow path that the site once
 * took.
 *
 * <p>This decides nothing about any object's lock. Such a site still checks its mode guard, and its
 * fast path is enabled again if that check keeps failing. A race here only changes when that
 * happens.
 */
public final class FastPathPolicy {
  /** A sample stands for 256 acquisitions, so the score grows while under 2% need the algorithm. */
  private static final int SCORE_PER_SAMPLE = 4;

  /** So many failed guards cost about as much as the compilation that enabling does. */
  private static final int TOLERATED_FAILED_GUARDS = 1 << 15;

  /** Each change costs a compilation, so each makes the next take this many times as long. */
  private static final int THRESHOLD_GROWTH = 8;

  private static final int MAX_THRESHOLD = 1 << 30;

  @Stable private final CompiledFlag disabled = new CompiledFlag();

  /** It rises with samples on the JVM's monitor, and falls with slow uses of the algorithm. */
  private int score;

  /** The score at which the fast path is disabled. At first, half a million acquisitions. */
  private int threshold = 2048 * SCORE_PER_SAMPLE;

  @ForceInline
  public boolean isDisabled() {
    return disabled.isOn();
  }

  /** The site has sampled an object that could be taken over, and is not. */
  public void noteSampleOnJvmMonitor() {
    boolean off = disabled.isOn();
    if (score < (off ? TOLERATED_FAILED_GUARDS : threshold)) {
      score += SCORE_PER_SAMPLE;
    } else if (!off) {
      score = TOLERATED_FAILED_GUARDS;
      disabled.set(true);
    }
  }

  /** The site is about to acquire the algorithm's lock by the slow path. */
  @ForceInline
  public void noteSlowAcquisition() {
    // A site that never meets the JVM's monitor writes nothing.
    if (score > 0) {
      score--;
    }
  }

  /** The site has entered the JVM's monitor of an object that is taken over. */
  public void noteFailedGuard() {
    noteSlowAcquisition();
    if (score <= 0 && disabled.isOn()) {
      threshold = Math.min(threshold, MAX_THRESHOLD / THRESHOLD_GROWTH) * THRESHOLD_GROWTH;
      disabled.set(false);
    }
  }
}
