package dev.featherlock.runtime.internal.metrics;

import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import java.util.HashMap;
import java.util.Map;

/**
 * Takes word of contention at methods that are still synchronized, from whoever can hear of it.
 *
 * <p>Such a method's code begins with the monitor held, so it can't tell whether it waited. It can
 * have only if the entry is a hand-over. Those entries are held back until the word is in, and then
 * counted as contended or not: moving them from one path to another would make a counter fall.
 */
public final class LateContention {
  private static volatile boolean expected;

  private LateContention() {}

  /** Says whether anybody will call {@link #blocked} and {@link #decide}. */
  public static void expect(boolean willBeTold) {
    expected = willBeTold;
  }

  static boolean isExpected() {
    return expected;
  }

  /**
   * A thread waited to enter the synchronized method that begins here, on a lock of this label.
   *
   * @param sampled whether the time is an estimate from samples
   * @return false if no such entry has been held back, and so nothing was counted
   */
  public static boolean blocked(
      Location method, String label, long nanos, boolean sampled, StackTraceElement[] stack) {
    // The entry may have been counted under other, before its class had made anybody wait.
    Tally entered =
        Meter.INSTANCE instanceof CountingMeter meter ? meter.ledger.find(method, label) : null;
    if (entered == null || entered.late.entries() == 0) {
      return false;
    }
    entered.late.addBlock();
    JdkWaits.blocked(label, method, nanos, sampled, stack);
    return true;
  }

  /**
   * Counts the entries that have been held back so far.
   *
   * @param catchUp returns once all earlier waits are reported
   */
  public static void decide(Runnable catchUp) {
    Map<LateCounts, Long> open = new HashMap<>();
    for (Label label : Meter.INSTANCE.labels()) {
      for (Tally tally = label.newest; tally != null; tally = tally.previous) {
        long entries = tally.late.entries();
        if (entries > tally.late.contended() + tally.late.uncontended()) {
          open.put(tally.late, entries);
        }
      }
    }
    catchUp.run();
    open.forEach(LateCounts::decide);
  }
}
