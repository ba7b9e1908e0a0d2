package dev.featherlock.instrumentation.internal.cache;

import org.jspecify.annotations.Nullable;

/** Remembers answers to questions, each a subject and some bytes. This class remembers none. */
public class RewriteCache {
  public static final RewriteCache NONE = new RewriteCache();

  RewriteCache() {}

  /** The answer that an earlier launch kept for this very question, or null. */
  public byte @Nullable [] find(String subject, byte[] content) {
    return null;
  }

  /**
   * Keeps an answer for later launches, if there is room.
   *
   * @param sites one more than the highest number of a site in it, or zero
   */
  public void keep(String subject, byte[] content, byte[] answer, int sites) {}

  /** Keeps nothing of this launch, whose answers an error may have spoilt. */
  public void discardNew() {}
}
