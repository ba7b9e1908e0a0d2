package dev.featherlock.runtime.internal.metrics;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.storage.Family;
import dev.featherlock.runtime.internal.storage.Site;
import dev.featherlock.runtime.internal.storage.Sites;
import dev.featherlock.runtime.internal.vm.Threads;
import jdk.internal.vm.annotation.ForceInline;
import org.jspecify.annotations.Nullable;

/**
 * The word in which a lock's holder, while measuring, leaves its id and its site's mark.
 *
 * <p>An object with lock fields uses it on the JVM's monitor too, for as long as only one thread
 * comes. Most such objects die young, and a {@link Watch} would cost them far more than their lock.
 * The second thread moves the word's contents into a watch, and sets {@code WATCHED}.
 */
final class LastHolder {
  static final long THREAD = (1L << Threads.ID_BITS) - 1;

  private static final long WATCHED = Long.MIN_VALUE;

  /** The holder is between arriving at the monitor again and entering it. */
  private static final long NESTING = 1L << 62;

  private LastHolder() {}

  static @Nullable Site siteOf(long word) {
    return Sites.marked(word & ~(WATCHED | NESTING));
  }

  /** Whether the object's watch, and not this word, has the facts of its JVM monitor. */
  @ForceInline
  static boolean isWatched(Object holder, Family family) {
    return (UNSAFE.getLong(holder, family.lastHolder) & WATCHED) != 0;
  }

  /** Whether no thread but the given one has been here, and it is not nesting. */
  @ForceInline
  static boolean isPrivateTo(long self, Object lock, Family family) {
    long last = UNSAFE.getLong(lock, family.lastHolder) & (WATCHED | NESTING | THREAD);
    return last == self || last == 0;
  }

  /** With the monitor held. */
  static void setNesting(Object lock, Family family, boolean nesting) {
    long word = UNSAFE.getLong(lock, family.lastHolder) & ~NESTING;
    UNSAFE.putLong(lock, family.lastHolder, nesting ? word | NESTING : word);
  }

  /** Tells a watch that has yet to take over who seems to hold the monitor. */
  static void show(Object lock, Family family, Watch watch) {
    long word = UNSAFE.getLong(lock, family.lastHolder);
    if ((word & WATCHED) == 0) {
      watch.holderId = word & THREAD;
      watch.holdingSite = siteOf(word);
    }
  }

  /** With the monitor held: the watch takes over, unless it has. */
  static void handTo(Watch watch, Object lock, Family family) {
    long word = UNSAFE.getLong(lock, family.lastHolder);
    if ((word & WATCHED) == 0) {
      show(lock, family, watch);
      watch.lastHolder = word & THREAD;
      UNSAFE.putLong(lock, family.lastHolder, word | WATCHED);
    }
  }
}
