package dev.featherlock.runtime.internal.snapshot;

import java.util.List;

/**
 * All that has been counted since the start. Counters are read one by one while threads go on, so
 * each only ever grows, and they agree with each other exactly once those threads have stopped.
 *
 * @param locks one element for each class label, in order of first use
 */
public record Snapshot(Info info, Outcomes classes, List<ClassCounts> locks) {
  public Snapshot {
    locks = List.copyOf(locks);
  }

  /** How the agent was started. */
  public record Info(String algorithm, String storage, String version) {}

  /** What the rewriter did with the classes that it saw. */
  public record Outcomes(long rewritten, long leftAlone, long failed) {}
}
