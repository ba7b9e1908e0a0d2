package dev.featherlock.runtime.internal.profile;

import java.util.concurrent.atomic.AtomicLong;

/** One place's acquisitions whose path is decided afterwards; see {@link UndecidedEntries}. */
final class UndecidedCounts {
  private final AtomicLong entries = new AtomicLong();
  private long unmatchedBlocks;

  // Written in decide, under the monitor, and volatile for the readers that do not take it.
  private volatile long contended;
  private volatile long uncontended;

  void addUndecided() {
    entries.incrementAndGet();
  }

  /** All acquisitions so far, decided or not. */
  long entries() {
    return entries.get();
  }

  long contended() {
    return contended;
  }

  long uncontended() {
    return uncontended;
  }

  /** One of the entries is known to have waited. */
  synchronized void addBlock() {
    unmatchedBlocks++;
  }

  /** Decides the first {@code upTo} entries. Blocks that are left over belong to later ones. */
  synchronized void decide(long upTo) {
    long open = Math.max(0, upTo - contended - uncontended);
    long blocked = Math.min(open, unmatchedBlocks);
    unmatchedBlocks -= blocked;
    long allContended = contended + blocked;
    long allUncontended = uncontended + open - blocked;
    contended = allContended;
    uncontended = allUncontended;
  }
}
