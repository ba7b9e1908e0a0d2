package dev.featherlock.runtime.internal.algorithm;

import dev.featherlock.runtime.internal.storage.Domain;
import jdk.internal.vm.annotation.ForceInline;

/** The layout of {@link AdaptiveLock}'s word and flags. */
final class AdaptiveWord {
  /*
   * From the top, the word has a zero, SHARED (1 bit), a counter (21), FREE (1) and a thread id
   * (40). A reserved word's counter is an epoch. A shared word's counter, and the flags below
   * STARVING, belong to AdaptiveHints.
   */

  static final long FREE = Domain.FIRST_EPOCH;
  static final long SHARED = 1L << 62;
  static final long THREAD = FREE - 1;

  /** The lowest bit of the counter. */
  static final long ONE = FREE << 1;

  static final long COUNTER = SHARED - ONE;

  /** Asks the holder to leave by the slow path. It is the sign bit, the cheapest to test. */
  static final int WANTED = 1 << 31;

  /** Keeps the lock for the first thread in the queue. */
  static final int STARVING = 1 << 30;

  private AdaptiveWord() {}

  @ForceInline
  static boolean isHeld(long word) {
    return word != 0 && (word & FREE) == 0;
  }

  @ForceInline
  static boolean isReserved(long word) {
    return word != 0 && (word & SHARED) == 0;
  }
}
