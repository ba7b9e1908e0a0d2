package dev.featherlock.runtime.internal.vm;

import jdk.internal.misc.Unsafe;
import jdk.internal.vm.annotation.ForceInline;

/**
 * Raw access to fields. A {@code VarHandle} would need one instance per class, and linking one
 * generates classes, which must not happen inside a lock.
 */
public final class Memory {
  public static final Unsafe UNSAFE = Unsafe.getUnsafe();

  /** The offset of the first element of an {@code Object[]}. */
  public static final long REFERENCE_BASE = arrayBase("ARRAY_OBJECT_BASE_OFFSET");

  private static final long LONG_BASE = arrayBase("ARRAY_LONG_BASE_OFFSET");

  private static final int REFERENCE_SHIFT =
      Integer.numberOfTrailingZeros(Unsafe.ARRAY_OBJECT_INDEX_SCALE);

  private Memory() {}

  /** The offset of an element of any array of references. */
  public static long referenceAt(int index) {
    return REFERENCE_BASE + ((long) index << REFERENCE_SHIFT);
  }

  /** The offset of an element of a {@code long[]}. */
  @ForceInline
  public static long longAt(int index) {
    return LONG_BASE + (long) index * Long.BYTES;
  }

  /** Bits of an object's address, which the collector may change at any time. */
  public static int addressBits(Object object) {
    Object[] box = {object};

    return REFERENCE_SHIFT == 2
        ? UNSAFE.getInt(box, REFERENCE_BASE)
        : Long.hashCode(UNSAFE.getLong(box, REFERENCE_BASE));
  }

  /**
   * Reads the constant by reflection. It is an int up to JDK 24 and a long since, so compiled code
   * cannot name it.
   */
  private static long arrayBase(String constant) {
    try {
      return ((Number) Unsafe.class.getField(constant).get(null)).longValue();
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("This JDK's Unsafe has no array offset", e);
    }
  }
}
