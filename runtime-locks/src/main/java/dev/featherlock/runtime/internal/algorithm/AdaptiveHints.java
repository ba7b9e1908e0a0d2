package dev.featherlock.runtime.internal.algorithm;

import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.FREE;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.ONE;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.SHARED;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.WANTED;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.isReserved;
import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.policy.SharingPolicy;
import dev.featherlock.runtime.internal.policy.WaitingPolicy;
import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.Sampler;
import dev.featherlock.runtime.internal.vm.Threads;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;

/**
 * Connects {@link AdaptiveLock} to the policy. It keeps the counts of {@link SharingPolicy} in the
 * bits of a lock that the protocol does not use: the hand-overs (6 bits) and the streak (15) in the
 * counter of a shared word, and the history in the low flags.
 *
 * <p>Nothing here bears on mutual exclusion. It never writes the word, it sets no flag of the
 * protocol's but {@code WANTED}, which is always safe, and a count that a race loses is not missed.
 */
public final class AdaptiveHints {
  private static final int STREAK_SHIFT = Threads.ID_BITS + 1;
  private static final int STREAK_BITS = 15;
  static final int LONGEST_STREAK = (1 << STREAK_BITS) - 1;

  private AdaptiveHints() {}

  /** Whether the lock has lately cost more than the JVM's monitor would have. */
  @ForceInline
  public static boolean isSlowerThanJvm(Object record, Domain domain) {
    return handOversOf(UNSAFE.getLong(record, domain.word)) == SharingPolicy.MAX_HAND_OVERS;
  }

  @ForceInline
  static boolean isContended(int flags) {
    return SharingPolicy.isContended(flags);
  }

  /** Whether the next acquisition by the last holder must ask {@link #shouldReserve}. */
  @ForceInline
  static boolean isDecisionDue(long word) {
    return SharingPolicy.isDecisionPoint(streakOf(word) + 1);
  }

  /** The shared word after one more acquisition by its last holder, if no decision is due. */
  @ForceInline
  static long withLongerStreak(long word) {
    return word + ONE;
  }

  @ForceInline
  static boolean shouldReserve(Domain domain, long word, int flags) {
    return domain.policy.shouldReserve(nextStreak(word), SharingPolicy.revocations(flags));
  }

  @ForceInline
  static void noteReservation(Domain domain) {
    if (Sampler.roll()) {
      domain.policy.noteSampledReservation();
    }
  }

  /** Returns a free, shared word for the current thread, which was also the last holder. */
  @ForceInline
  static long afterSameThread(long word) {
    return shared(handOversOf(word), nextStreak(word));
  }

  /** Returns a free, shared word for the current thread, which was not the last holder. */
  @ForceInline
  static long afterHandOver(Object record, Domain domain, long word, int flags) {
    if (!isContended(flags) && Sampler.roll()) {
      domain.policy.noteSampledHandOver();
    }
    int handOvers = handOversOf(word) + 1;
    return shared(
        handOvers < SharingPolicy.MAX_HAND_OVERS ? handOvers : cancelHandOvers(record, domain), 0);
  }

  private static int cancelHandOvers(Object record, Domain domain) {
    int flags = UNSAFE.getIntOpaque(record, domain.flags);
    int next = SharingPolicy.afterCancellingHandOvers(flags);
    update(record, domain, flags, next);
    return next != flags ? 0 : SharingPolicy.MAX_HAND_OVERS;
  }

  static void noteRevocation(Object record, Domain domain) {
    int flags = UNSAFE.getIntOpaque(record, domain.flags);
    update(record, domain, flags, SharingPolicy.afterRevocation(flags));
  }

  /**
   * Returns whether an owner that has been asked to give its reservation up does so soon. It may
   * need this very processor in order to answer.
   */
  @DontInline
  static boolean awaitGivingUp(Object record, Domain domain) {
    for (int i = 0; i < WaitingPolicy.YIELDS_TO_OWNER; i++) {
      Carriers.giveWay();
      if ((UNSAFE.getIntOpaque(record, domain.flags) & WANTED) == 0) {
        return true;
      }
    }
    return false;
  }

  /** Called by a thread that has found the lock held. It pauses while the holder runs a batch. */
  static void pauseForContention(Object record, Domain domain) {
    noteWait(record, domain, pauseDuringBatch(record, domain));
  }

  /**
   * Two threads can fall into step on a contended lock, so that it changes hands at each
   * acquisition and neither finds it held. Now and then one of them pauses, which lets the other
   * start a batch.
   */
  @ForceInline
  static void pauseIfInStep(Object record, Domain domain) {
    if (!isContended(UNSAFE.getInt(record, domain.flags))) {
      return;
    }
    long word = UNSAFE.getLong(record, domain.word);
    if (!AdaptiveWord.isHeld(word)
        && (word & AdaptiveWord.THREAD) != Threads.currentId()
        && (isReserved(word) || SharingPolicy.pausesAtHandOver(handOversOf(word) + 1))
        && pauseDuringBatch(record, domain)) {
      noteWait(record, domain, true);
    }
  }

  private static void noteWait(Object record, Domain domain, boolean batch) {
    int flags = UNSAFE.getIntOpaque(record, domain.flags);
    update(record, domain, flags, SharingPolicy.afterWait(flags, batch));
  }

  /**
   * Spins while another thread does little else than take this lock, and returns whether that
   * lasted the whole spin. A reserved word shows no progress, so its owner is asked to give the
   * reservation up, and shows progress by reserving the lock again.
   */
  @DontInline
  private static boolean pauseDuringBatch(Object record, Domain domain) {
    long word = UNSAFE.getLongOpaque(record, domain.word);
    if (isReserved(word)) {
      UNSAFE.getAndBitwiseOrInt(record, domain.flags, WANTED);
    }
    int round = 1;
    for (; Blocking.spin(round); round++) {
      int expected = streakOf(word) + SharingPolicy.streakOfBatch(round);
      word = UNSAFE.getLongOpaque(record, domain.word);
      if (isReserved(word)
          ? (UNSAFE.getIntOpaque(record, domain.flags) & WANTED) != 0
          : streakOf(word) < expected) {
        return false;
      }
    }
    return round > 1;
  }

  /** The compare-and-swap keeps the protocol's flags as they are, or fails. */
  private static void update(Object record, Domain domain, int flags, int next) {
    if (next != flags) {
      UNSAFE.compareAndSetInt(record, domain.flags, flags, next);
    }
  }

  @ForceInline
  private static int handOversOf(long word) {
    return (word & SHARED) == 0
        ? 0
        : (int) (word >>> (STREAK_SHIFT + STREAK_BITS)) & SharingPolicy.MAX_HAND_OVERS;
  }

  @ForceInline
  private static int streakOf(long word) {
    return (word & SHARED) == 0 ? 0 : (int) (word >>> STREAK_SHIFT) & LONGEST_STREAK;
  }

  @ForceInline
  private static int nextStreak(long word) {
    return (streakOf(word) + 1) & LONGEST_STREAK;
  }

  @ForceInline
  private static long shared(int handOvers, int streak) {
    long counter = (long) (handOvers << STREAK_BITS | streak) << STREAK_SHIFT;
    return SHARED | FREE | counter | Threads.currentId();
  }
}
