package dev.featherlock.runtime.internal.storage;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.config.Settings;
import java.util.concurrent.atomic.AtomicInteger;
import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Stable;
import org.jspecify.annotations.Nullable;

/**
 * The locks that share one layout and one policy: those of a class that declares lock fields, with
 * its subclasses, or else the side-table entries for one class. Compiled code sees a family and its
 * offsets as constants.
 *
 * <p>A lock's state lies in its <em>holder</em>, which is the locked object itself if that has the
 * fields, and otherwise its {@link Entry}.
 */
public final class Family {
  /** The {@link #mode} of an object whose lock is the algorithm, for any thread. */
  public static final int TAKEN_OVER = 1;

  /** The offset of {@link #epoch} in a family. */
  public static final long EPOCH_OFFSET = UNSAFE.objectFieldOffset(Family.class, "epoch");

  /** What the names of all injected fields begin with. */
  public static final String FIELD_PREFIX = "$featherlock$";

  /** The injected {@code long} behind {@link #word}. */
  public static final String WORD_FIELD = FIELD_PREFIX + "word";

  /** The injected {@code int} behind {@link #flags}. */
  public static final String FLAGS_FIELD = FIELD_PREFIX + "flags";

  /** The injected {@code int} behind {@link #mode}. */
  public static final String MODE_FIELD = FIELD_PREFIX + "mode";

  /** The injected {@code long} behind {@link #lastHolder}. */
  public static final String LAST_HOLDER_FIELD = FIELD_PREFIX + "last";

  /** The offset of the algorithm's 64-bit lock word. It starts as zero. */
  @Stable public final long word;

  /** The offset of 32 more bits for the algorithm. They start as zero. */
  @Stable public final long flags;

  /** The offset of the {@code int} that says whether the algorithm or the JVM has the lock. */
  @Stable public final long mode;

  /** The offset of the last holder's thread id. Objects have that field only while measuring. */
  @Stable public final long lastHolder;

  /** The family's reservation epoch, as the algorithm encodes it in a lock word. */
  public volatile long epoch;

  /** The algorithm's clock when the epoch last changed. */
  public volatile long epochChangedAt;

  /** How reluctant the algorithm has become to reserve locks of this family; zero is not at all. */
  public int reluctance;

  /** When the reluctance last changed, by {@code System.nanoTime}. */
  public long reluctanceChangedNanos;

  /** Positive while spinning in {@code wait} pays; negative counts the waits until the next try. */
  public int waitSpinCredit;

  /** Samples of reservations that were earned, less samples of those that were taken away. */
  public int reservationCredit;

  /** How many more objects are taken over at first sight, without waiting for a sample. */
  public int eagerness = 4096;

  /** Whether code that can use only the JVM's monitor has ever met a taken-over lock here. */
  public volatile boolean everHandedBack;

  /** How many threads wait in the JVM's wait sets of the family's objects. */
  public final AtomicInteger jvmWaiters = new AtomicInteger();

  @Stable private final boolean inFields;

  private Family(Class<?> holder, String word, String flags, String mode, @Nullable String last) {
    this.inFields = holder != Entry.class;
    this.word = UNSAFE.objectFieldOffset(holder, word);
    this.flags = UNSAFE.objectFieldOffset(holder, flags);
    this.mode = UNSAFE.objectFieldOffset(holder, mode);
    this.lastHolder = last == null ? -1 : UNSAFE.objectFieldOffset(holder, last);
  }

  @ForceInline
  public boolean isTakenOver(Object holder) {
    // Pairs with Modes.markTakenOver: we see what holders of the JVM's monitor wrote.
    return UNSAFE.getIntAcquire(holder, mode) == TAKEN_OVER;
  }

  /** Whether the holders are the locked objects themselves. */
  @ForceInline
  public boolean isInFields() {
    return inFields;
  }

  /** A plain load, which only steers the caller: the check comes once it holds a lock. */
  @ForceInline
  public int modeOf(Object holder) {
    return UNSAFE.getInt(holder, mode);
  }

  /** A new family of side-table entries. */
  static Family ofEntries() {
    return new Family(Entry.class, "word", "flags", "mode", "lastHolder");
  }

  /** A new family for the fields that this very class declares, or null if it has none. */
  static @Nullable Family ofFieldsIn(Class<?> type) {
    if (type.getClassLoader() == null || type.isArray()) {
      return null;
    }
    try {
      String last = Settings.measuring() ? LAST_HOLDER_FIELD : null;
      return new Family(type, WORD_FIELD, FLAGS_FIELD, MODE_FIELD, last);
    } catch (InternalError noSuchField) {
      return null;
    }
  }
}
