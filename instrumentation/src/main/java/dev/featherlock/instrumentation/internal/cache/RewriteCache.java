package dev.featherlock.instrumentation.internal.cache;

import org.jspecify.annotations.Nullable;

/**
 * Keeps results from one launch to the next. The input that identifies a result is a subject and
 * some bytes. This base class keeps nothing.
 */
public class RewriteCache {
  public static final RewriteCache NONE = new RewriteCache();

  RewriteCache() {}

  /** Returns the result that an earlier launch kept for exactly this input, or null. */
  public byte @Nullable [] find(String subject, byte[] content) {
    return null;
  }

  /**
   * Keeps a result for later launches, if there is room.
   *
   * @param sites one more than the highest number of a site in it, or zero
   */
  public void keep(String subject, byte[] content, byte[] result, int sites) {}

  /** Keeps nothing of this launch, because an error may have made its results wrong. */
  public void discardNew() {}
}
