package dev.featherlock.runtime.internal.monitor;

import static dev.featherlock.runtime.internal.monitor.Modes.ALGORITHM;

import dev.featherlock.runtime.internal.config.Settings;
import dev.featherlock.runtime.internal.storage.Family;
import dev.featherlock.runtime.internal.storage.LockKind;
import dev.featherlock.runtime.internal.storage.Site;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.Dice;
import dev.featherlock.runtime.internal.vm.Heap;
import dev.featherlock.runtime.internal.vm.Memory;
import jdk.internal.vm.annotation.ForceInline;
import org.jspecify.annotations.Nullable;

/**
 * Decides which objects on the JVM's monitor are worth taking over. It goes by samples, so however
 * many objects it takes over in vain, that costs each acquisition a fraction of a nanosecond.
 *
 * <p>Races here lose or repeat a sample, and nothing else.
 */
final class Heat {
  /** A site remembers two to the power of this many objects, each with its count of samples. */
  private static final int MEMORY_BITS = 4;

  /** An entry costs far more than a JVM monitor does in a short life, so it takes this many. */
  private static final int SAMPLES_FOR_AN_ENTRY = 4;

  /** A look-up in a larger table misses the cache, and is no quicker than the JVM's monitor. */
  private static final int MOST_SLOTS = 1 << 12;

  /**
   * A family's eagerness must last this long, and then its take-overs cost about 1% of the time.
   */
  private static final long EAGER_NANOS = 25_000_000;

  private static final int SCRAMBLE = 0x9e3779b9;

  private Heat() {}

  /** Whether {@link #wants} need be asked at all, of an object that has no holder. */
  @ForceInline
  static boolean mayWant() {
    return Dice.isDue();
  }

  /** The same of an object whose holder has this mode; also true if it is taken over. */
  @ForceInline
  static boolean mayWant(Family family, int mode) {
    return (mode >= 0 && (mode > 0 || family.eagerness > 0)) || mayWant();
  }

  /** Whether an object that is taken over would be better off with the JVM's monitor. */
  @ForceInline
  static boolean hasCooled(Object holder, Family family) {
    return ALGORITHM.isLosing(holder, family);
  }

  /** Counts an acquisition of an object that was seen on the JVM's monitor. */
  static boolean wants(Site site, Object lock, @Nullable Object holder, LockKind kind) {
    Carriers.pin();
    try {
      return !Heap.wasFullLately() && decide(site, lock, holder, kind);
    } catch (OutOfMemoryError full) {
      // The JVM's monitor needs no heap.
      Heap.noteFull();
      return false;
    } finally {
      Carriers.unpin();
    }
  }

  private static boolean decide(Site site, Object lock, @Nullable Object holder, LockKind kind) {
    Family family = kind.family;
    int mode = holder == null ? 0 : family.modeOf(holder);
    if (holder != null && mode < 0) {
      if (Dice.roll()) {
        Modes.countDown(holder, family, mode);
      }
      return false;
    }
    if (holder != null && family.eagerness > 0) {
      spendEagerness(lock, kind);
      return true;
    }

    if (holder != null) {
      return Dice.roll() && ALGORITHM.welcomes(family);
    }
    return Dice.roll() && kind.isTakenOver(lock) && recurs(site, lock) && hasRoom(kind);
  }

  /**
   * While a family's objects come slowly, each is taken over at first sight, so that its sites need
   * not be compiled for both locks. If they come too fast for that, its constructors take over.
   * They do so from the start if the first object is of the very class that has them; the other
   * subclasses of a broad base class may never be locked.
   */
  private static void spendEagerness(Object lock, LockKind kind) {
    Family family = kind.family;
    int left = family.eagerness - 1;
    boolean first = family.eagerSinceNanos == 0;
    boolean tooFast = false;
    if (first || left <= 0) {
      long now = System.nanoTime() | 1;
      tooFast = !first && now - family.eagerSinceNanos < EAGER_NANOS;
      family.eagerSinceNanos = now;
      left = tooFast ? 0 : Family.EAGERNESS;
    }
    family.eagerness = left;
    if (kind.hasFields() && (first || tooFast)) {
      Class<?> head = LockKind.headOfFamily(lock.getClass());
      if ((tooFast || head == lock.getClass()) && Settings.policy().takesOverInstances(head)) {
        family.openBirths();
      }
    }
  }

  /**
   * Takes a sample, and says whether the site keeps meeting this object. It goes by the address,
   * since an object that has been hashed must be looked up at every acquisition.
   */
  static boolean recurs(Site site, Object lock) {
    long[] samples = site.samples;
    if (samples == null) {
      samples = new long[1 << MEMORY_BITS];
      site.samples = samples;
    }
    int key = Memory.addressBits(lock) * SCRAMBLE;
    int slot = key >>> (Integer.SIZE - MEMORY_BITS);
    long count = (int) samples[slot] == key ? (samples[slot] >>> Integer.SIZE) + 1 : 1;
    samples[slot] = Math.min(count, SAMPLES_FOR_AN_ENTRY) << Integer.SIZE | (key & 0xffff_ffffL);
    return count >= SAMPLES_FOR_AN_ENTRY;
  }

  static boolean hasRoom(LockKind kind) {
    if (kind.table.capacity() > MOST_SLOTS) {
      kind.table.sweep(Dice.noise());
    }
    return kind.table.capacity() <= MOST_SLOTS;
  }
}
