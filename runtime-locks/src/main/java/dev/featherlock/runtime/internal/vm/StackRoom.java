package dev.featherlock.runtime.internal.vm;

import jdk.internal.vm.annotation.DontInline;

/** Overflows the stack now, if at all, rather than halfway through a step that can't be undone. */
public final class StackRoom {
  /** This many frames take 9 to 16 KB, which is more than any slow path of a lock needs. */
  private static final int FRAMES = 48;

  private StackRoom() {}

  /** Throws {@link StackOverflowError} unless there is room for a slow path of a lock. */
  public static void require() {
    require(1);
  }

  /** Like {@link #require()}, for a step that needs this many times the stack that a lock does. */
  public static void require(int times) {
    descend(times * FRAMES, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
  }

  /**
   * The arguments only enlarge the frame, since every compiler must pass them on the stack. They
   * make a frame 192 bytes with C2, 288 in the interpreter and 336 with C1. With a narrower frame
   * these differ so much that a probe deep enough for C2's frames overflows a small stack in the
   * interpreter.
   */
  @DontInline
  @SuppressWarnings("UnusedVariable")
  private static void descend(
      int frames,
      int a,
      int b,
      int c,
      int d,
      int e,
      int f,
      int g,
      int h,
      int i,
      int j,
      int k,
      int l,
      int m,
      int n,
      int o,
      int p,
      int q,
      int r,
      int s,
      int t,
      int u,
      int v,
      int w,
      int x) {
    if (frames > 0) {
      descend(frames - 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
    }
  }
}
