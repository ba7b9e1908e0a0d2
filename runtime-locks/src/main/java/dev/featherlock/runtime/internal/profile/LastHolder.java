package dev.featherlock.runtime.internal.profile;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.storage.Site;
import dev.featherlock.runtime.internal.storage.Sites;
import dev.featherlock.runtime.internal.vm.Threads;
import jdk.internal.vm.annotation.ForceInline;
import org.jspecify.annotations.Nullable;

/**
 * The layout of the word that a lock record has while measuring. Each thread that acquires the lock
 * stores its id and its site's mark there, which shows hand-overs, and where the holder took the
 * lock.
 *
 * <p>An object with lock fields uses it on the JVM's monitor too, for as long as only one thread
 * comes. Most such objects die young, and a {@link MonitorShadow} would cost them far more than
 * their lock. The second thread moves the word's contents into a shadow, and sets {@code SHADOWED}.
 */
final class LastHolder {
  static final long THREAD = (1L << Threads.ID_BITS) - 1;

  private static final long SHADOWED = Long.MIN_VALUE;

  /** The holder is between arriving at the monitor again and entering it. */
  private static final long NESTING = 1L << 62;

  private LastHolder() {}

  static @Nullable Site siteOf(long word) {
    return Sites.marked(word & ~(SHADOWED | NESTING));
  }

  /** Whether the object's shadow, and not this word, has the facts of its JVM monitor. */
  @ForceInline
  static boolean isShadowed(Object record, Domain domain) {
    return (UNSAFE.getLong(record, domain.lastHolder) & SHADOWED) != 0;
  }

  /** Whether no thread but the given one has been here, and it is not nesting. */
  @ForceInline
  static boolean isPrivateTo(long self, Object lock, Domain domain) {
    long last = UNSAFE.getLong(lock, domain.lastHolder) & (SHADOWED | NESTING | THREAD);
    return last == self || last == 0;
  }

  /** The caller holds the monitor. */
  static void setNesting(Object lock, Domain domain, boolean nesting) {
    long word = UNSAFE.getLong(lock, domain.lastHolder) & ~NESTING;
    UNSAFE.putLong(lock, domain.lastHolder, nesting ? word | NESTING : word);
  }

  /** Tells a shadow that is not yet in use who seems to hold the monitor. */
  static void show(Object lock, Domain domain, MonitorShadow shadow) {
    long word = UNSAFE.getLong(lock, domain.lastHolder);
    if ((word & SHADOWED) == 0) {
      shadow.holderId = word & THREAD;
      shadow.holdingSite = siteOf(word);
    }
  }

  /** Moves the word's contents to the shadow, unless that is done. The caller holds the monitor. */
  static void handTo(MonitorShadow shadow, Object lock, Domain domain) {
    long word = UNSAFE.getLong(lock, domain.lastHolder);
    if ((word & SHADOWED) == 0) {
      show(lock, domain, shadow);
      shadow.lastHolder = word & THREAD;
      UNSAFE.putLong(lock, domain.lastHolder, word | SHADOWED);
    }
  }
}
