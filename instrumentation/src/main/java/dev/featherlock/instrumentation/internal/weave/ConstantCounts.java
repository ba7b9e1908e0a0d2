package dev.featherlock.instrumentation.internal.weave;

import org.jspecify.annotations.Nullable;

/**
 * Tells whether a loaded class was made from its original class file, although it was rewritten.
 *
 * <p>That happens when one attempt to load it fails after the transformer, and the JVM skips the
 * transformer in the next. Rewriting adds constants, so the size of the constant pool shows it.
 */
public abstract class ConstantCounts {
  /** The count for a class file that needs no check. */
  public static final int UNCHANGED = 0;

  /** The place of {@code constant_pool_count} in a class file. */
  private static final int COUNT = 8;

  /** The size of a loaded class's constant pool. */
  protected abstract int of(Class<?> type);

  /** The count of the original if that of the rewritten file differs, else {@link #UNCHANGED}. */
  public static int ifChanged(byte[] original, byte @Nullable [] rewritten) {
    return rewritten == null || countIn(rewritten) == countIn(original)
        ? UNCHANGED
        : countIn(original);
  }

  /** Whether the class lacks its rewriting, given the answer of {@link #ifChanged}. */
  public final boolean isOriginal(Class<?> type, int originalCount) {
    return originalCount != UNCHANGED && of(type) == originalCount;
  }

  private static int countIn(byte[] classFile) {
    return (classFile[COUNT] & 0xff) << Byte.SIZE | (classFile[COUNT + 1] & 0xff);
  }
}
