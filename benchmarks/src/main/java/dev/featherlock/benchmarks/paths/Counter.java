package dev.featherlock.benchmarks.paths;

/** A class that locks itself. */
final class Counter {
  long value;

  synchronized void increment() {
    value++;
  }

  synchronized void incrementNested() {
    increment();
  }

  /** Has a new thread take the lock many times, and waits until that thread has ended. */
  void useOnAnotherThread(int times) throws InterruptedException {
    Thread other =
        new Thread(
            () -> {
              for (int i = 0; i < times; i++) {
                increment();
              }
            });
    other.start();
    other.join();
  }
}
