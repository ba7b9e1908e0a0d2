package dev.featherlock.runtime.internal.policy;

/**
 * Finds the objects without lock fields that one site keeps meeting. A record in the side table
 * costs far more than a JVM monitor does in a short life, so only such objects are taken over.
 *
 * <p>A race here loses or repeats a sample, and nothing else.
 */
public final class RecurringObjects {
  /** A site remembers two to the power of this many objects, each with its count of samples. */
  private static final int SLOT_BITS = 4;

  /** So many samples stand for a thousand acquisitions, which repay a record in the side table. */
  private static final int SAMPLES_TO_RECUR = 4;

  private static final int SCRAMBLE = 0x9e3779b9;

  /** Each slot has a count in its high half, and a scrambled address in its low half. */
  private final long[] slots = new long[1 << SLOT_BITS];

  /**
   * Counts a sample, and returns whether this object has recurred. It goes by the address, because
   * an object that has been hashed must be looked up at every acquisition.
   */
  public boolean recurs(int address) {
    int key = address * SCRAMBLE;
    int slot = key >>> (Integer.SIZE - SLOT_BITS);
    long count = (int) slots[slot] == key ? (slots[slot] >>> Integer.SIZE) + 1 : 1;
    slots[slot] = Math.min(count, SAMPLES_TO_RECUR) << Integer.SIZE | (key & 0xffff_ffffL);
    return count >= SAMPLES_TO_RECUR;
  }
}
