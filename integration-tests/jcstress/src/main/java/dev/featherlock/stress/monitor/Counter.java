package dev.featherlock.stress.monitor;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;

/** A plain count and the monitor that guards it. */
final class Counter {
  final Object lock;
  private int count;

  private Counter(Object lock) {
    this.lock = lock;
  }

  /** Its lock's state is in injected fields. */
  static Counter inFields() {
    return new Counter(new WithFields());
  }

  /**
   * Its lock's state is in injected fields, but no constructor has run, so it starts on the JVM's
   * monitor.
   */
  static Counter inFieldsOfAClone() {
    Probe.endBackOff(WithFields.class);
    return new Counter(new WithFields().copy());
  }

  /** Its lock's state is in the side table. */
  static Counter inTable() {
    return new Counter(new Object());
  }

  void increment() {
    synchronized (lock) {
      add();
    }
  }

  /** Returns whether it was the algorithm's lock that guarded the increment. */
  boolean incrementAndProbe() {
    synchronized (lock) {
      add();
      return Probe.holdsAlgorithms(lock);
    }
  }

  /** Takes the lock in {@link Writer#write(int)}, which can only use the JVM's monitor. */
  void runInJdk(Runnable action) {
    try (Writer writer =
        new Writer(lock) {
          @Override
          public void write(char[] text, int from, int length) {
            action.run();
          }

          @Override
          public void flush() {}

          @Override
          public void close() {}
        }) {
      writer.write('x');
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The caller must hold the lock. The pause gives a second holder time to lose an update. */
  void add() {
    int before = count;
    Thread.onSpinWait();
    count = before + 1;
  }

  int count() {
    return count;
  }

  private static final class WithFields implements Cloneable {
    /** A class gets lock fields if it locks its own instances. */
    @SuppressWarnings("unused")
    synchronized void lockItself() {}

    Object copy() {
      try {
        return clone();
      } catch (CloneNotSupportedException e) {
        throw new AssertionError(e);
      }
    }
  }
}
