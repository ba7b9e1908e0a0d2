package dev.featherlock.runtime.internal.profile;

import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import java.util.HashMap;
import java.util.Map;

/**
 * Decides afterwards whether entries to methods that are still synchronized were contended.
 *
 * <p>After an attach a method cannot lose its {@code synchronized} modifier. Its code then begins
 * with the monitor held, so it cannot tell whether it waited. It can have waited only if another
 * thread held the monitor last. Those entries are held back until sampling or the flight recorder
 * has reported the waits, and are then counted as contended or not. To count them at once and move
 * them later would make a counter fall.
 */
public final class UndecidedEntries {
  private final CounterRegistry registry;
  private final WaitRecorder waits;
  private volatile boolean expected;

  UndecidedEntries(CounterRegistry registry, WaitRecorder waits) {
    this.registry = registry;
    this.waits = waits;
  }

  /** Says whether anybody will call {@link #recordWait} and {@link #decide}. */
  public void expect(boolean willBeDecided) {
    expected = willBeDecided;
  }

  boolean areExpected() {
    return expected;
  }

  /**
   * Records that a thread waited to enter the synchronized method that begins at this place.
   *
   * @param sampled whether the time is an estimate from samples
   * @return false if no such entry has been held back, and so nothing was recorded
   */
  public boolean recordWait(
      Location method, String label, long nanos, boolean sampled, StackTraceElement[] stack) {
    // The entry may have been counted under "other", before its class had made anybody wait.
    SiteCounters entered = registry.find(method, label);
    if (entered == null || entered.undecided.entries() == 0) {
      return false;
    }
    entered.undecided.addBlock();
    waits.recordObserved(label, method, nanos, sampled, stack);
    return true;
  }

  /**
   * Counts the entries that have been held back so far.
   *
   * @param catchUp returns once all earlier waits are reported
   */
  public void decide(Runnable catchUp) {
    Map<UndecidedCounts, Long> open = new HashMap<>();
    for (LabelCounters label : registry.labels()) {
      for (SiteCounters site = label.newest; site != null; site = site.previous) {
        long entries = site.undecided.entries();
        if (entries > site.undecided.contended() + site.undecided.uncontended()) {
          open.put(site.undecided, entries);
        }
      }
    }
    catchUp.run();
    open.forEach(UndecidedCounts::decide);
  }
}
