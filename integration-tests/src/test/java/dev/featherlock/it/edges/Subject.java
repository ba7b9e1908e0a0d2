package dev.featherlock.it.edges;

import static dev.featherlock.it.edges.Party.check;

import dev.featherlock.it.edges.Party.Work;
import java.io.IOException;
import java.io.Reader;
import java.util.concurrent.atomic.AtomicReference;

/** One lock, with ways to hold it that check that nobody else does. */
@SuppressWarnings("WaitNotInLoop") // The loops are the callers'.
final class Subject {
  final Object lock;
  private final AtomicReference<Thread> inside = new AtomicReference<>();

  /** The agent gives this class lock fields. */
  static class WithFields {
    synchronized void pass() {}
  }

  Subject(Object lock) {
    this.lock = lock;
  }

  /** Holds the lock in a block of the application's. */
  void holding(Work work) throws Throwable {
    synchronized (lock) {
      alone(work);
    }
  }

  void pass() throws Throwable {
    holding(() -> {});
  }

  void nesting(int depth, Work work) throws Throwable {
    holding(depth == 1 ? work : () -> nesting(depth - 1, work));
  }

  /** Holds the lock in a block of the JDK's, which can use only the JVM's monitor. */
  void holdingInJdk(Work work) throws IOException {
    Reader reader =
        new Reader(lock) {
          @Override
          public int read(char[] text, int from, int length) {
            try {
              alone(work);
              return -1;
            } catch (Error error) {
              throw error;
            } catch (Throwable other) {
              throw new IllegalStateException(other);
            }
          }

          @Override
          public void close() {}
        };
    check(reader.skip(1) == 0, "there is nothing to skip");
  }

  /** One {@code wait}, which must end with the lock held, however it ends. */
  void await() throws InterruptedException {
    inside.set(null);
    try {
      lock.wait();
    } finally {
      check(inside.getAndSet(Thread.currentThread()) == null, "two threads hold the lock");
    }
  }

  private void alone(Work work) throws Throwable {
    Thread self = Thread.currentThread();
    Thread before = inside.getAndSet(self);
    check(before == null || before == self, "two threads hold the lock");
    try {
      work.run();
    } finally {
      check(inside.getAndSet(before) == self, "another thread came in");
    }
  }
}
