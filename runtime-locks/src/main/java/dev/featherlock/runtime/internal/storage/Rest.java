package dev.featherlock.runtime.internal.storage;

import dev.featherlock.runtime.internal.vm.Switch;
import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Stable;

/**
 * Whether a site <em>rests</em>: its objects have gone back to the JVM, so it is compiled to enter
 * their monitors without asking first. The JIT's profile never forgets, and would keep compiling it
 * for the slow path that it once took.
 *
 * <p>This decides nothing about any object's lock. A resting site still confirms and still samples,
 * and it wakes once it keeps meeting objects that are taken over. Races here only move the moment.
 */
public final class Rest {
  /** A sample stands for 256 acquisitions, so a site rests while under 2% of them need the lock. */
  private static final int SAMPLE = 4;

  /** So many surprises cost about as much as the compilation that waking does. */
  private static final int TOLERANCE = 1 << 15;

  private static final int MAX_PATIENCE = 1 << 30;

  @Stable private final Switch resting = new Switch();

  /** Samples of objects on the JVM's monitor, less slow acquisitions of the algorithm's lock. */
  private int calm;

  /** The calm at which the site rests. It grows at each waking, since each costs a compilation. */
  private int patience = 2048 * SAMPLE;

  Rest() {}

  @ForceInline
  public boolean isResting() {
    return resting.isOn();
  }

  /** The site has sampled an object that could be taken over, and is not. */
  public void noteJvmMonitor() {
    boolean rests = resting.isOn();
    if (calm < (rests ? TOLERANCE : patience)) {
      calm += SAMPLE;
    } else if (!rests) {
      calm = TOLERANCE;
      resting.set(true);
    }
  }

  /** The site is about to get the algorithm's lock by the slow path. */
  @ForceInline
  public void noteAlgorithm() {
    // A site that never meets the JVM's monitor writes nothing.
    if (calm > 0) {
      calm--;
    }
  }

  /** The site has entered the JVM's monitor of an object that is taken over. */
  public void noteSurprise() {
    noteAlgorithm();
    if (calm <= 0 && resting.isOn()) {
      patience = Math.min(patience, MAX_PATIENCE / 8) * 8;
      resting.set(false);
    }
  }
}
