package dev.featherlock.runtime.internal.algorithm;

import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.ONE_WAIT;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.OUT;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.SETBACKS;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.THREAD;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.WAITS;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.WANTED;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.isHeld;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.isReserved;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.streakOf;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.strikesOf;
import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.storage.Family;
import dev.featherlock.runtime.internal.vm.Threads;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;

/**
 * Keeps the record by which {@link AdaptiveLock} judges one lock that several threads use.
 *
 * <p>Sharing is only a way station. A hand-over moves the word's cache line twice, for the load and
 * for the compare-and-swap, and the slow path is no shorter than the JVM's. So each hand-over is a
 * <em>strike</em>, and a lock that is out before it has earned a reservation goes back to the JVM.
 * The exception is a lock that threads keep waiting for. There it pays to let one thread run a
 * <em>batch</em> while the others stand back, so waits buy fresh starts.
 *
 * <p>Nothing here publishes anything, and a count that is lost in a race is not missed.
 */
final class Sharing {
  /** A streak that ends without a reservation was spent on the slow path in vain. */
  private static final int STREAK_PER_STRIKE = 64;

  private static final int MOST_STRIKES_FOR_A_STREAK = 7;
  private static final int WAITS_FOR_A_FRESH_START = 16;
  private static final int STRIKES_PER_STANDING_BACK = 8;

  private static final int MAX_SETBACKS = 5;

  /** A lock that is waited for needs a streak of 4,096; or of 64, which is early in a batch. */
  private static final int SETBACKS_FOR_WAITS = 4;

  private static final int SETBACKS_FOR_BATCHES = 2;

  private Sharing() {}

  /** The word's strikes, with so many more, and those for a streak that has come to nothing. */
  static int strikesAfter(Object holder, Family family, long word, int more) {
    int forStreak = Math.min(streakOf(word) / STREAK_PER_STRIKE, MOST_STRIKES_FOR_A_STREAK);
    int strikes = strikesOf(word) + more + forStreak;
    if (strikes < OUT) {
      return strikes;
    }
    int flags = UNSAFE.getIntOpaque(holder, family.flags);
    int price = WAITS_FOR_A_FRESH_START * ONE_WAIT;
    if ((flags & WAITS) < price) {
      return OUT;
    }
    UNSAFE.compareAndSetInt(holder, family.flags, flags, flags - price);
    return 0;
  }

  static void noteSetback(Object holder, Family family) {
    int flags = UNSAFE.getIntOpaque(holder, family.flags);
    int setbacks = Math.min((flags & SETBACKS) + 1, MAX_SETBACKS);
    UNSAFE.compareAndSetInt(holder, family.flags, flags, (flags & ~SETBACKS) | setbacks);
  }

  /** For a thread that has found the lock held. */
  static void standBack(Object holder, Family family) {
    noteWait(holder, family, sitsOutBatch(holder, family));
  }

  /** Two threads can fall into step on one hot lock, and then never meet. This breaks the step. */
  @ForceInline
  static void standBackNowAndThen(Object holder, Family family) {
    if ((UNSAFE.getInt(holder, family.flags) & WAITS) == 0) {
      return;
    }
    long word = UNSAFE.getLong(holder, family.word);
    if (!isHeld(word)
        && (word & THREAD) != Threads.currentId()
        && (isReserved(word) || (strikesOf(word) + 1) % STRIKES_PER_STANDING_BACK == 0)
        && sitsOutBatch(holder, family)) {
      noteWait(holder, family, true);
    }
  }

  /**
   * Pauses while another thread does little else than take this lock, and says whether that lasted
   * the whole spin. A reserved word shows no progress, so its owner is asked to earn it again.
   */
  @DontInline
  private static boolean sitsOutBatch(Object holder, Family family) {
    long word = UNSAFE.getLongOpaque(holder, family.word);
    if (isReserved(word)) {
      UNSAFE.getAndBitwiseOrInt(holder, family.flags, WANTED);
    }
    int round = 1;
    for (; Blocking.spin(round); round++) {
      // One acquisition for every eight pauses.
      int expected = streakOf(word) + (2 << round);
      word = UNSAFE.getLongOpaque(holder, family.word);
      if (isReserved(word)
          ? (UNSAFE.getIntOpaque(holder, family.flags) & WANTED) != 0
          : streakOf(word) < expected) {
        return false;
      }
    }
    return round > 1;
  }

  private static void noteWait(Object holder, Family family, boolean batch) {
    int flags = UNSAFE.getIntOpaque(holder, family.flags);
    int setbacks = batch ? SETBACKS_FOR_BATCHES : Math.max(flags & SETBACKS, SETBACKS_FOR_WAITS);
    int waits = (flags & WAITS) + (batch ? WAITS_FOR_A_FRESH_START : 1) * ONE_WAIT;
    int next = (flags & ~(SETBACKS | WAITS)) | setbacks | Math.min(waits, WAITS);
    if (next != flags) {
      UNSAFE.compareAndSetInt(holder, family.flags, flags, next);
    }
  }
}
