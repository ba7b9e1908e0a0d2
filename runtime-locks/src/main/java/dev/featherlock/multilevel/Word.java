package dev.featherlock.multilevel;

/**
 * The layout of a node's state.
 *
 * <pre>
 *   bit   62      61      60   59..40   39..20   19..0
 *         STRICT  SIGNAL  X    S        IX       IS
 * </pre>
 *
 * A field counts threads, not holds: re-entries are recorded in {@link ThreadHolds} alone. SIX is
 * one S and one IX. What one thread contributes is thus a set of fields' lowest bits, its
 * <em>units</em>, and {@code state - units} is what all the others hold.
 */
final class Word {
  private static final long FIELD = (1L << 20) - 1;

  static final long IS = 1L;
  static final long IX = 1L << 20;
  static final long S = 1L << 40;
  static final long X = 1L << 60;

  static final long ANY_IS = IS * FIELD;
  static final long ANY_IX = IX * FIELD;
  static final long ANY_S = S * FIELD;

  /** A waiter may be parked. The next release clears this and wakes it. */
  static final long SIGNAL = 1L << 61;

  /** A waiter may not be overtaken, not even while it wakes up. */
  static final long STRICT = 1L << 62;

  /** Either flag sends arriving threads to the back of the line. */
  static final long GATE = SIGNAL | STRICT;

  /** The top bit of each count: while all are clear, no count is near its limit. */
  static final long CROWDED = (IS | IX | S) << 19;

  /** Leaves room in a field for every lane of a tree, since those are added unchecked. */
  static final int MAX_THREADS = 1_048_000;

  private Word() {}

  /** Returns the count in the field whose lowest bit is {@code unit}. */
  static int count(long state, long unit) {
    return (int) ((state >>> Long.numberOfTrailingZeros(unit)) & (unit == X ? 1 : FIELD));
  }

  /** Throws if adding {@code units} would pass {@link #MAX_THREADS}. */
  static void checkRoom(long state, long units) {
    if ((state & CROWDED) == 0) {
      return;
    }
    for (long rest = units; rest != 0; rest &= rest - 1) {
      if (count(state, Long.lowestOneBit(rest)) >= MAX_THREADS) {
        throw new Error(
            "Maximum lock count exceeded: " + MAX_THREADS + " threads hold this lock in one mode");
      }
    }
  }
}
