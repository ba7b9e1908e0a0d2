package dev.featherlock.runtime.internal.storage;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.config.ClassEligibility;
import dev.featherlock.runtime.internal.config.Settings;
import dev.featherlock.runtime.internal.policy.DomainPolicy;
import dev.featherlock.runtime.internal.policy.RevocationBudget;
import dev.featherlock.runtime.internal.vm.Threads;
import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Stable;
import org.jspecify.annotations.Nullable;

/**
 * A <em>reservation domain</em>: the locks that share one layout, one epoch and one policy. It has
 * the instances of a class that declares lock fields, with those of its subclasses; or else those
 * instances of one class that are in the side table. Compiled code sees a domain and its offsets as
 * constants.
 *
 * <p>A lock's state lies in its <em>lock record</em>, which is the locked object itself if that has
 * the fields, and otherwise its {@link TableRecord}.
 */
public final class Domain implements DomainPolicy.Listener {
  /** The {@link #mode} of an object whose lock is the algorithm's, for any thread. */
  public static final int TAKEN_OVER = 1;

  /** The {@link #epoch} of a new domain: the lowest bit above a thread's id. */
  public static final long FIRST_EPOCH = 1L << Threads.ID_BITS;

  /** The offset of {@link #epoch} in a domain. */
  public static final long EPOCH_OFFSET = UNSAFE.objectFieldOffset(Domain.class, "epoch");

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

  /** Whether every domain counts as {@link #withdrawn}, even those to come. */
  public static volatile boolean allWithdrawn;

  /** The offset of the algorithm's 64-bit lock word. It starts as zero. */
  @Stable public long word;

  /** The offset of 32 more bits for the algorithm. They start as zero. */
  @Stable public long flags;

  /** The offset of the {@code int} that says whether the algorithm or the JVM has the lock. */
  @Stable public long mode;

  /** The offset of a {@code long} for the profiler. Objects have it only while measuring. */
  @Stable public long lastHolder;

  @Stable public final DomainPolicy policy = new DomainPolicy(RevocationBudget.SHARED, this);

  /** The epoch in which reservations are good, as the algorithm encodes it in a lock word. */
  public volatile long epoch = FIRST_EPOCH;

  /** How many epochs of all domains had ended when this domain's last did. */
  public volatile long epochChangedAt;

  /** How many of the domain's records in the side table are taken over. It may be too high. */
  public long tableRecordsTakenOver;

  /** Whether any of the domain's objects has been handed back. */
  public volatile boolean everHandedBack;

  /** Whether one of the domain's objects may have waiters in the JVM's wait set and in ours. */
  public volatile boolean usesBothWaitSets;

  /**
   * The epoch in which constructors reserve their objects, or zero if they leave them to the JVM. A
   * constructor must decide before it calls the superclass's, which may lock or publish the object,
   * and until then it cannot ask which class the object has. So this is zero unless <em>every</em>
   * subclass may leave the JVM's monitor.
   *
   * <p>A plain field will do, because a thread learns of a new subclass through class loading,
   * which orders this store. An epoch that has ended makes a reservation that is merely of no use.
   */
  public long allocationEpoch;

  /** Whether each object must go back to the JVM at its next acquisition, and stay there. */
  public volatile boolean withdrawn;

  private boolean reservesAtAllocation;
  private boolean mustNeverReserveAtAllocation;

  /** This is no boolean, because a stable field is a constant only if it is not zero. */
  @Stable private final byte inFields;

  private Domain(boolean inFields) {
    this.inFields = (byte) (inFields ? 1 : -1);
  }

  /** The domain of a class that is being given lock fields. The JVM has yet to place them. */
  public static Domain ofNewFields() {
    return new Domain(true);
  }

  /** Lets constructors reserve their objects, unless that has been disabled permanently. */
  public synchronized void enableReservingAtAllocation() {
    reservesAtAllocation = !mustNeverReserveAtAllocation && !allWithdrawn;
    updateAllocationEpoch();
  }

  /**
   * Stops constructors from reserving their objects, permanently or until they are enabled again.
   */
  public synchronized void disableReservingAtAllocation(boolean forGood) {
    mustNeverReserveAtAllocation |= forGood;
    reservesAtAllocation = false;
    updateAllocationEpoch();
  }

  /** Recomputes {@link #allocationEpoch}. It must be called after any change to the epoch. */
  public synchronized void updateAllocationEpoch() {
    allocationEpoch = reservesAtAllocation && policy.allowsReservingAtAllocation() ? epoch : 0;
  }

  @Override
  public void backOffChanged() {
    updateAllocationEpoch();
  }

  /** Whether the algorithm's lock is the object's lock, and is open to every thread. */
  @ForceInline
  public boolean isTakenOver(Object record) {
    // Pairs with Modes.markTakenOver: we see what holders of the JVM's monitor wrote.
    return UNSAFE.getIntAcquire(record, mode) == TAKEN_OVER;
  }

  /** Whether the lock records are the locked objects themselves. */
  @ForceInline
  public boolean isInFields() {
    return inFields > 0;
  }

  /**
   * Reads the mode with a plain load. The result is only a hint, unless the caller holds a lock
   * that the last writer held.
   */
  @ForceInline
  public int modeOf(Object record) {
    return UNSAFE.getInt(record, mode);
  }

  static Domain ofTableRecords() {
    return new Domain(false).placedIn(TableRecord.class, "word", "flags", "mode", "lastHolder");
  }

  /** The domain for the fields that this very class declares, or null if it has none. */
  static @Nullable Domain ofFieldsIn(Class<?> type) {
    if (type.getClassLoader() == null || type.isArray()) {
      return null;
    }
    try {
      long unused = UNSAFE.objectFieldOffset(type, WORD_FIELD);
    } catch (InternalError noSuchField) {
      return null;
    }
    int site = Settings.constructorSite(type);
    Domain prepared = site == ClassEligibility.NO_SITE ? null : Sites.get(site).constructedDomain;
    String last = Settings.measuring() ? LAST_HOLDER_FIELD : null;
    try {
      return (prepared != null ? prepared : ofNewFields())
          .placedIn(type, WORD_FIELD, FLAGS_FIELD, MODE_FIELD, last);
    } catch (InternalError noSuchField) {
      return null;
    }
  }

  /** Sets the offsets. This comes before the domain is published with a {@link LockedClass}. */
  private Domain placedIn(
      Class<?> type, String word, String flags, String mode, @Nullable String last) {
    this.word = UNSAFE.objectFieldOffset(type, word);
    this.flags = UNSAFE.objectFieldOffset(type, flags);
    this.mode = UNSAFE.objectFieldOffset(type, mode);
    this.lastHolder = last == null ? -1 : UNSAFE.objectFieldOffset(type, last);
    return this;
  }
}
