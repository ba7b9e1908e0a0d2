package dev.featherlock.it.loading;

/** Does something with as little heap or stack as it will succeed with, as a program might. */
@SuppressWarnings("InfiniteRecursion") // It is meant to overflow.
enum Shortage {
  HEAP {
    @Override
    <T> T meet(Attempt<T> attempt) throws Throwable {
      fillHeap();
      try {
        for (int failures = 0; ; failures++) {
          try {
            return attempt.make();
          } catch (OutOfMemoryError tooLittle) {
            // Each failure costs full collections, so the steps grow once the first have failed.
            for (int step = 0; step <= failures / 8; step++) {
              ballast = (Object[]) ballast[0];
            }
          }
        }
      } finally {
        emptyHeap();
      }
    }
  },
  STACK {
    @Override
    <T> T meet(Attempt<T> attempt) throws Throwable {
      try {
        return meet(attempt);
      } catch (StackOverflowError tooLittle) {
        return attempt.make();
      }
    }
  };

  /** The flags for a JVM whose heap is soon filled. */
  static final String[] FLAGS = {"-Xmx16m", "-XX:+UseSerialGC"};

  private static Object[] ballast;

  interface Attempt<T> {
    T make() throws Throwable;
  }

  abstract <T> T meet(Attempt<T> attempt) throws Throwable;

  static void fillHeap() {
    try {
      while (true) {
        ballast = new Object[] {ballast, new byte[16 << 10]};
      }
    } catch (OutOfMemoryError full) {
      // Less than one more array is free.
    }
  }

  static void emptyHeap() {
    ballast = null;
  }
}
