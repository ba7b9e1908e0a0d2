package dev.featherlock.runtime.internal.storage;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.config.OwnershipPolicy;
import dev.featherlock.runtime.internal.config.Settings;
import dev.featherlock.runtime.internal.vm.Threads;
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

  /** The {@link #eagerness} of a new family. */
  public static final int EAGERNESS = 4096;

  /** The {@link #epoch} of a new family: the lowest bit above a thread's id. */
  public static final long FIRST_EPOCH = 1L << Threads.ID_BITS;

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

  /** Whether every family counts as {@link #withdrawn}, even those to come. */
  public static volatile boolean retired;

  /** The offset of the algorithm's 64-bit lock word. It starts as zero. */
  @Stable public long word;

  /** The offset of 32 more bits for the algorithm. They start as zero. */
  @Stable public long flags;

  /** The offset of the {@code int} that says whether the algorithm or the JVM has the lock. */
  @Stable public long mode;

  /**
   * The offset of the last holder's id and {@link Site#mark}. Objects have it only while measuring.
   */
  @Stable public long lastHolder;

  /** The family's reservation epoch, as the algorithm encodes it in a lock word. */
  public volatile long epoch = FIRST_EPOCH;

  /** The algorithm's clock when the epoch last changed. */
  public volatile long epochChangedAt;

  /** How reluctant the algorithm has become to reserve locks of this family; zero is not at all. */
  public int reluctance;

  /** When the reluctance last changed, by {@code System.nanoTime}. */
  public long reluctanceChangedNanos;

  /** Whether the reluctance last changed downwards. */
  public boolean wasForgiven;

  /** How often the reluctance has risen again after that. */
  public int relapses;

  /** Positive while spinning in {@code wait} pays; negative counts the waits until the next try. */
  public int waitSpinCredit;

  /** Samples of reservations that were earned, less samples of those that were taken away. */
  public int reservationCredit;

  /** How many more objects are taken over at first sight, without waiting for a sample. */
  public int eagerness = EAGERNESS;

  /** When the eagerness was last full, by {@code System.nanoTime}. */
  public long eagerSinceNanos;

  /** How many entries are taken over, as {@code TakenEntries} counts them. */
  public long entriesTakenOver;

  /** Whether any of the family's objects has been handed back. */
  public volatile boolean everHandedBack;

  /** Whether threads may wait on one of the family's objects in the other lock's wait set. */
  public volatile boolean usesBothWaitSets;

  /**
   * The epoch in which constructors reserve their objects, or zero if they leave them to the JVM.
   * They must decide before they call the superclass's, which may lock or publish the object; and
   * until then they cannot ask which class it has. So births are open only while <em>every</em>
   * subclass may leave the JVM's monitor.
   *
   * <p>A plain field: a thread learns of a subclass through class loading, which orders its bar. An
   * epoch that has ended makes a reservation that is merely of no use.
   */
  public long birthEpoch;

  /** Whether each object must go back to the JVM at its next acquisition, and stay there. */
  public volatile boolean withdrawn;

  private boolean birthsAreOpen;
  private boolean birthsAreBarred;

  /** Not a boolean: a stable field is a constant only if it is not zero. */
  @Stable private final byte inFields;

  private Family(boolean inFields) {
    this.inFields = (byte) (inFields ? 1 : -1);
  }

  /** The family of a class that is being given lock fields. The JVM has yet to place them. */
  public static Family ofNewFields() {
    return new Family(true);
  }

  /** Opens births, unless they are barred. */
  public synchronized void openBirths() {
    birthsAreOpen = !birthsAreBarred && !retired;
    updateBirths();
  }

  /** Closes births until they are opened again; or, with {@code barred}, for good. */
  public synchronized void closeBirths(boolean barred) {
    birthsAreBarred |= barred;
    birthsAreOpen = false;
    updateBirths();
  }

  /** Follows any change to the epoch or the reluctance. */
  public synchronized void updateBirths() {
    birthEpoch = birthsAreOpen && reluctance == 0 ? epoch : 0;
  }

  @ForceInline
  public boolean isTakenOver(Object holder) {
    // Pairs with Modes.markTakenOver: we see what holders of the JVM's monitor wrote.
    return UNSAFE.getIntAcquire(holder, mode) == TAKEN_OVER;
  }

  /** Whether the holders are the locked objects themselves. */
  @ForceInline
  public boolean isInFields() {
    return inFields > 0;
  }

  /**
   * A plain load: a mere hint, unless the caller holds the lock under which the mode last changed.
   */
  @ForceInline
  public int modeOf(Object holder) {
    return UNSAFE.getInt(holder, mode);
  }

  /** A new family of side-table entries. */
  static Family ofEntries() {
    return new Family(false).placedIn(Entry.class, "word", "flags", "mode", "lastHolder");
  }

  /** The family for the fields that this very class declares, or null if it has none. */
  static @Nullable Family ofFieldsIn(Class<?> type) {
    if (type.getClassLoader() == null || type.isArray()) {
      return null;
    }
    try {
      long unused = UNSAFE.objectFieldOffset(type, WORD_FIELD);
    } catch (InternalError noSuchField) {
      return null;
    }
    int site = Settings.birthSite(type);
    Family prepared = site == OwnershipPolicy.NO_SITE ? null : Sites.get(site).births;
    String last = Settings.measuring() ? LAST_HOLDER_FIELD : null;
    try {
      return (prepared != null ? prepared : ofNewFields())
          .placedIn(type, WORD_FIELD, FLAGS_FIELD, MODE_FIELD, last);
    } catch (InternalError noSuchField) {
      return null;
    }
  }

  /** Comes before the family is published along with a {@link LockKind}. */
  private Family placedIn(
      Class<?> holder, String word, String flags, String mode, @Nullable String last) {
    this.word = UNSAFE.objectFieldOffset(holder, word);
    this.flags = UNSAFE.objectFieldOffset(holder, flags);
    this.mode = UNSAFE.objectFieldOffset(holder, mode);
    this.lastHolder = last == null ? -1 : UNSAFE.objectFieldOffset(holder, last);
    return this;
  }
}
