package dev.featherlock.runtime.internal.policy;

import jdk.internal.vm.annotation.ForceInline;

/**
 * Judges one lock that several threads use, from three small counts that the lock keeps.
 *
 * <ul>
 *   <li>Its <em>streak</em> is the number of acquisitions in a row by one thread. One that is long
 *       enough earns a reservation.
 *   <li>Its <em>hand-overs</em> are the acquisitions by another thread since it was last reserved.
 *       Each moves the lock's cache line twice, where the JVM's monitor moves it once. So a lock
 *       that has {@link #MAX_HAND_OVERS} goes back to the JVM.
 *   <li>Its <em>history</em> counts its revocations, and the times that a thread found it held. A
 *       lock that threads keep waiting for stays with the agent, because there it pays to let one
 *       thread run a batch of acquisitions while the others pause.
 * </ul>
 */
public final class SharingPolicy {
  /** So many hand-overs cost about what a hand-back does. */
  public static final int MAX_HAND_OVERS = 63;

  /** The bits of a history. The others of its {@code int} are kept as they are. */
  private static final int REVOCATIONS = 7;

  private static final int WAITS = 0x1ff8;
  private static final int ONE_WAIT = 8;

  /** Each revocation of a lock, or step of its domain's back-off, asks for 8 times the streak. */
  private static final int STREAK_BITS_PER_STEP = 3;

  /** At this count a lock needs the longest streak that it can show. */
  private static final int MAX_REVOCATIONS = 5;

  /** A lock that is waited for needs a streak of 4,096, since another thread will soon want it. */
  private static final int REVOCATIONS_FOR_A_WAIT = 4;

  /** One that runs in batches needs a streak of 64, so that most of each batch is reserved. */
  private static final int REVOCATIONS_FOR_A_BATCH = 2;

  /** So many waits, or one batch, cancel the hand-overs: a quarter of those were contended. */
  private static final int WAITS_TO_CANCEL_HAND_OVERS = 16;

  /** This gives a lock several chances to run in batches before it is handed back. */
  private static final int HAND_OVERS_PER_PAUSE = 8;

  private SharingPolicy() {}

  /** Whether a thread that would make this hand-over of a contended lock should pause first. */
  @ForceInline
  public static boolean pausesAtHandOver(int handOvers) {
    return handOvers % HAND_OVERS_PER_PAUSE == 0;
  }

  /**
   * Whether a decision can change at this streak: below 8, and at or just below each multiple of
   * 64. That includes a streak that overflows.
   */
  @ForceInline
  public static boolean isDecisionPoint(int streak) {
    return streak < 1 << STREAK_BITS_PER_STEP || ((streak + 1) & 0x3e) == 0;
  }

  @ForceInline
  static boolean isLongEnough(int streak, int steps) {
    return streak + 1 >= 1 << (STREAK_BITS_PER_STEP * steps);
  }

  /** The steps of streak that the lock needs. A wait counts as several revocations. */
  @ForceInline
  public static int revocations(int history) {
    return history & REVOCATIONS;
  }

  /** Whether threads have had to wait for the lock lately. */
  @ForceInline
  public static boolean isContended(int history) {
    return (history & WAITS) != 0;
  }

  public static int afterRevocation(int history) {
    return (history & ~REVOCATIONS) | Math.min(revocations(history) + 1, MAX_REVOCATIONS);
  }

  /** The history after a thread has found the lock held, perhaps by one that runs a batch. */
  public static int afterWait(int history, boolean batch) {
    int revocations =
        batch ? REVOCATIONS_FOR_A_BATCH : Math.max(revocations(history), REVOCATIONS_FOR_A_WAIT);
    int waits = (history & WAITS) + (batch ? WAITS_TO_CANCEL_HAND_OVERS : 1) * ONE_WAIT;
    return (history & ~(REVOCATIONS | WAITS)) | revocations | Math.min(waits, WAITS);
  }

  /** The history after its waits have cancelled the hand-overs; the same if they are too few. */
  public static int afterCancellingHandOvers(int history) {
    int price = WAITS_TO_CANCEL_HAND_OVERS * ONE_WAIT;
    return (history & WAITS) < price ? history : history - price;
  }

  /**
   * How far the holder's streak must grow during one round of spinning for that to count as a
   * batch: by one acquisition for every eight pauses.
   */
  public static int streakOfBatch(int round) {
    return 2 << round;
  }
}
