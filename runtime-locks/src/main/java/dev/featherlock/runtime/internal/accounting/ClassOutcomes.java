package dev.featherlock.runtime.internal.accounting;

import java.util.concurrent.atomic.AtomicLong;

/** Counts what the rewriter did with the classes that it saw, whether or not locks are measured. */
public final class ClassOutcomes {
  public static final AtomicLong REWRITTEN = new AtomicLong();
  public static final AtomicLong LEFT_ALONE = new AtomicLong();
  public static final AtomicLong FAILED = new AtomicLong();

  private ClassOutcomes() {}

  /** A class was changed. */
  public static void rewritten() {
    REWRITTEN.incrementAndGet();
  }

  /** A class needed no change. */
  public static void leftAlone() {
    LEFT_ALONE.incrementAndGet();
  }

  /** A class needed a change that could not be made. */
  public static void failed() {
    FAILED.incrementAndGet();
  }
}
