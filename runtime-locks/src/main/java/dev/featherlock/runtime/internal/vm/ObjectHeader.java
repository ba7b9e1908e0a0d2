package dev.featherlock.runtime.internal.vm;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import jdk.internal.vm.annotation.ForceInline;

/**
 * Reads HotSpot's mark word, to learn in one load what would otherwise take a call into the JVM.
 *
 * <p>The layout is found by experiment at start-up. Where the experiment fails, every question gets
 * the answer "don't know", which is {@code false} or {@link #UNKNOWN}, and callers take their
 * slower route.
 */
public final class ObjectHeader {
  /** Whether this is HotSpot, on whose safepoints and headers the fastest paths rely. */
  public static final boolean HOTSPOT = isHotSpot();

  /** Returned in place of a hash that cannot be read. */
  public static final int UNKNOWN = -1;

  private static final long LOCK_BITS = 0b111;
  private static final long TAG_BITS = 0b011;
  private static final long UNLOCKED = 0b001;
  private static final long INFLATED = 0b010;
  private static final int PROBES = 4;
  private static final long HASH_BITS = HOTSPOT ? findHashBits() : 0;
  private static final boolean READABLE = HASH_BITS != 0;

  /** Whether locking leaves the header in place, which stack locking does not. */
  private static final boolean SURVIVES_LOCKING = survivesLocking();

  /** Whether the JVM uses stack locking, under which a virtual thread cannot be unmounted. */
  static final boolean LOCKS_ON_STACK = READABLE && !SURVIVES_LOCKING && locksWithoutInflating();

  /** Where the header is once the JVM has given the object a heavyweight monitor. */
  private enum Inflated {
    IN_PLACE,
    FIRST_IN_MONITOR,
    ELSEWHERE
  }

  private static final Inflated WHEN_INFLATED = READABLE ? findInflated() : Inflated.ELSEWHERE;

  private ObjectHeader() {}

  /** Whether no thread holds the object's JVM monitor at this instant. */
  @ForceInline
  public static boolean isUnlocked(Object object) {
    return READABLE && (mark(object) & LOCK_BITS) == UNLOCKED;
  }

  /** Whether the object has never been given an identity hash, and so is in no table. */
  @ForceInline
  public static boolean isUnlockedAndUnhashed(Object object) {
    return READABLE && (mark(object) & (HASH_BITS | LOCK_BITS)) == UNLOCKED;
  }

  /**
   * The identity hash, or zero if there is none yet; {@link #UNKNOWN} if a lock has displaced it.
   */
  @ForceInline
  public static int hashInPlace(Object object) {
    long mark = READABLE ? mark(object) : 0;
    return (mark & LOCK_BITS) == UNLOCKED ? hashIn(mark) : UNKNOWN;
  }

  /**
   * Like {@link #hashInPlace}, for an object whose JVM monitor the current thread holds. Asking the
   * JVM would give the object a hash, and under stack locking inflate its monitor.
   */
  @ForceInline
  public static int hashOfHeld(Object object) {
    long mark = READABLE ? mark(object) : 0;
    long tag = mark & TAG_BITS;
    if (tag == INFLATED
        ? WHEN_INFLATED == Inflated.IN_PLACE
        : tag == 0 && mark != 0 && SURVIVES_LOCKING) {
      return hashIn(mark);
    }
    if (tag == INFLATED ? WHEN_INFLATED == Inflated.ELSEWHERE : tag != 0 || mark == 0) {
      return UNKNOWN;
    }
    // The mark points to the real header. That lies in this thread's own stack, or in a monitor
    // that can't be freed while we hold it. If our frame has moved meanwhile, the mark has changed.
    long header = UNSAFE.getLongVolatile(null, mark - tag);
    return mark(object) == mark ? hashIn(header) : UNKNOWN;
  }

  @ForceInline
  private static int hashIn(long header) {
    return (int) ((header & HASH_BITS) >>> Long.numberOfTrailingZeros(HASH_BITS));
  }

  /**
   * Bits that tell objects apart and seldom change: the hash, or the address of the heavyweight
   * monitor that has displaced it. Zero if the header is unreadable.
   */
  @ForceInline
  public static int fingerprint(Object object) {
    return READABLE ? (int) (mark(object) >>> Byte.SIZE) : 0;
  }

  private static boolean survivesLocking() {
    Object probe = new Object();
    int hash = System.identityHashCode(probe);
    synchronized (probe) {
      return READABLE && hashIn(mark(probe)) == hash;
    }
  }

  private static boolean locksWithoutInflating() {
    Object probe = new Object();
    synchronized (probe) {
      return (mark(probe) & TAG_BITS) != INFLATED;
    }
  }

  @SuppressWarnings("WaitNotInLoop") // Any wait needs a heavyweight monitor.
  private static Inflated findInflated() {
    Object probe = new Object();
    int hash = System.identityHashCode(probe);
    synchronized (probe) {
      try {
        probe.wait(1);
      } catch (InterruptedException interrupt) {
        Thread.currentThread().interrupt();
      }
      long mark = mark(probe);
      if ((mark & TAG_BITS) != INFLATED) {
        return Inflated.ELSEWHERE;
      }
      if (hashIn(mark) == hash) {
        return Inflated.IN_PLACE;
      }
      return hashIn(UNSAFE.getLong(mark - INFLATED)) == hash
          ? Inflated.FIRST_IN_MONITOR
          : Inflated.ELSEWHERE;
    }
  }

  @ForceInline
  private static long mark(Object object) {
    return UNSAFE.getLongOpaque(object, 0L);
  }

  private static boolean isHotSpot() {
    String name = System.getProperty("java.vm.name", "");
    return name.contains("HotSpot") || name.startsWith("OpenJDK");
  }

  private static long findHashBits() {
    if (UNSAFE.addressSize() != Long.BYTES) {
      return 0;
    }
    for (int shift = 3; shift <= 32; shift++) {
      int agreed = 0;
      while (agreed < PROBES && hashIsAt(shift)) {
        agreed++;
      }
      if (agreed == PROBES) {
        return (long) Integer.MAX_VALUE << shift;
      }
    }
    return 0;
  }

  private static boolean hashIsAt(int shift) {
    Object probe = new Object();
    long bits = ((long) Integer.MAX_VALUE << shift) | LOCK_BITS;
    long before = mark(probe) & bits;
    long hash = System.identityHashCode(probe);
    return before == UNLOCKED && (mark(probe) & bits) == ((hash << shift) | UNLOCKED);
  }
}
