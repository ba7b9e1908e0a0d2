package dev.featherlock.runtime.internal.vm;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import jdk.internal.vm.annotation.ForceInline;

/**
 * Reads HotSpot's mark word, to learn in one load what would otherwise take a call into the JVM.
 *
 * <p>The layout is found by experiment at start-up. Where the experiment fails, every question gets
 * the answer "don't know", which is {@code false}, and callers take their slower route.
 */
public final class ObjectHeader {
  /** Whether this is HotSpot, on whose safepoints and headers the fastest paths rely. */
  public static final boolean HOTSPOT = isHotSpot();

  private static final long LOCK_BITS = 0b111;
  private static final long TAG_BITS = 0b011;
  private static final long UNLOCKED = 0b001;
  private static final long INFLATED = 0b010;
  private static final int PROBES = 4;
  private static final long HASH_BITS = HOTSPOT ? findHashBits() : 0;
  private static final boolean READABLE = HASH_BITS != 0;

  /** Whether locking leaves the header in place, which stack locking does not. */
  static final boolean SURVIVES_LOCKING = survivesLocking();

  private ObjectHeader() {}

  /** Whether no thread holds the object's JVM monitor at this instant. */
  @ForceInline
  public static boolean isUnlocked(Object object) {
    return READABLE && (mark(object) & LOCK_BITS) == UNLOCKED;
  }

  /** Whether some thread holds the object's JVM monitor, and no other has had to wait for it. */
  @ForceInline
  public static boolean isThinlyLocked(Object object) {
    return READABLE && (mark(object) & TAG_BITS) == 0;
  }

  /** Whether the object has never been given an identity hash, and so is in no table. */
  @ForceInline
  public static boolean isUnlockedAndUnhashed(Object object) {
    return READABLE && (mark(object) & (HASH_BITS | LOCK_BITS)) == UNLOCKED;
  }

  /**
   * The same for an object whose JVM monitor the current thread holds. Asking such an object for
   * its hash would, under stack locking, inflate the monitor.
   */
  public static boolean isHeldAndUnhashed(Object object) {
    long mark = READABLE ? mark(object) : 0;
    if (mark == 0 || (mark & TAG_BITS) != 0) {
      return false;
    }
    // A stack lock points to the real header, which lies in this thread's own stack.
    long header = SURVIVES_LOCKING ? mark : UNSAFE.getLongVolatile(null, mark);
    return (header & HASH_BITS) == 0 && mark(object) == mark;
  }

  /** Whether the JVM has given the object a heavyweight monitor, which makes hashing it slow. */
  public static boolean isInflated(Object object) {
    return READABLE && (mark(object) & TAG_BITS) == INFLATED;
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
    long hash = System.identityHashCode(probe);
    synchronized (probe) {
      return READABLE
          && (mark(probe) & HASH_BITS) >>> Long.numberOfTrailingZeros(HASH_BITS) == hash;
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
