package dev.featherlock.instrumentation.internal.flow;

import org.jspecify.annotations.Nullable;

/** The instructions that run with one {@code monitorenter}'s monitor held. */
public final class Region {
  private final int enter;
  private final @Nullable Region outer;

  Region(int enter, @Nullable Region outer) {
    this.enter = enter;
    this.outer = outer;
  }

  /** The index of the {@code monitorenter}. */
  public int enter() {
    return enter;
  }

  /** The region that this one is nested in, or null. */
  public @Nullable Region outer() {
    return outer;
  }

  /** How many monitors the method holds around this one. */
  public int depth() {
    int depth = 0;
    for (Region around = outer; around != null; around = around.outer) {
      depth++;
    }
    return depth;
  }
}
