package dev.featherlock.runtime.internal.algorithm;

import dev.featherlock.runtime.internal.storage.Family;
import dev.featherlock.runtime.internal.vm.Threads;
import jdk.internal.vm.annotation.ForceInline;

/** The layout of {@link AdaptiveLock}'s word and flags. */
final class AdaptiveWord {
  /*
   * The word is a zero, SHARED (1 bit), a counter (21), FREE (1) and a thread id (40). A reserved
   * word's counter is an epoch. A shared word's is its record: strikes (6), then a streak (15).
   */
  static final long FREE = Family.FIRST_EPOCH;
  static final long SHARED = 1L << 62;
  static final long THREAD = FREE - 1;

  /** The lowest bit of the counter. */
  static final long ONE = FREE << 1;

  static final long COUNTER = SHARED - ONE;

  private static final int STREAK_SHIFT = Threads.ID_BITS + 1;
  private static final int STREAK_BITS = 15;
  static final int LONGEST_STREAK = (1 << STREAK_BITS) - 1;

  /** The most strikes that a word can hold. */
  static final int OUT = (int) (COUNTER >>> (STREAK_SHIFT + STREAK_BITS));

  /** Asks the holder to leave by the slow way. It is the sign bit, the cheapest to test. */
  static final int WANTED = 1 << 31;

  /** Keeps the lock for the first in the queue. */
  static final int STARVING = 1 << 30;

  /** These flags count how often a reservation of this very lock has had to be revoked. */
  static final int SETBACKS = 7;

  /** These count the waits for it that have not yet bought a fresh start. */
  static final int WAITS = 0x1ff8;

  static final int ONE_WAIT = 8;

  private AdaptiveWord() {}

  @ForceInline
  static boolean isHeld(long word) {
    return word != 0 && (word & FREE) == 0;
  }

  @ForceInline
  static boolean isReserved(long word) {
    return word != 0 && (word & SHARED) == 0;
  }

  @ForceInline
  static int strikesOf(long word) {
    return (word & SHARED) == 0 ? 0 : (int) (word >>> (STREAK_SHIFT + STREAK_BITS)) & OUT;
  }

  @ForceInline
  static int streakOf(long word) {
    return (word & SHARED) == 0 ? 0 : (int) (word >>> STREAK_SHIFT) & LONGEST_STREAK;
  }

  /** A free, shared word. */
  @ForceInline
  static long shared(int strikes, int streak, long lastHolder) {
    return SHARED | FREE | (long) (strikes << STREAK_BITS | streak) << STREAK_SHIFT | lastHolder;
  }
}
