package dev.featherlock.it.edges;

import static dev.featherlock.it.edges.Party.check;
import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/**
 * Locks are used while the heap really is full, and it stays full until each step has been done.
 */
@SuppressWarnings({"InfiniteRecursion", "WaitNotInLoop", "StaticGuardedByInstance"})
class FullHeapIT {
  @OnEveryJdk
  void everyStepNeedsNoHeap(Jdk jdk) throws Exception {
    run(jdk, "-XX:+UseSerialGC", "algorithm=adaptive", "platform");
    run(jdk, "-XX:+UseG1GC", "metrics=on", "platform");
  }

  @ParameterizedTest
  @FieldSource("dev.featherlock.it.edges.Algorithms#PAPERS")
  void norDoesItUnderThePapersLocks(String algorithm) throws Exception {
    run(Jdk.oldest(), "-XX:+UseSerialGC", "algorithm=" + algorithm, "platform");
  }

  @OnEveryJdk
  void aVirtualThreadIsWokenByAHolderThatLeavesWithTheHeapFull(Jdk jdk) throws Exception {
    run(jdk, "-XX:+UseSerialGC", "algorithm=adaptive", jdk.feature() < 21 ? "platform" : "virtual");
  }

  private static void run(Jdk jdk, String collector, String options, String threads)
      throws Exception {
    assertThat(
            Jvm.on(jdk)
                .withAgent(options)
                .flags("-Xmx24m", collector)
                .run(Program.class, threads)
                .succeeded()
                .lines())
        .containsExactly("done");
  }

  static class Counter {
    int count;

    synchronized void add() {
      count++;
    }

    synchronized void fillHeapAndThrow() {
      throw Program.fillHeap();
    }

    synchronized void nest(int depth) {
      if (depth > 1) {
        nest(depth - 1);
      }
    }

    synchronized void recurse() {
      recurse();
    }
  }

  /** The runtime first meets this class when the heap is full. */
  static final class LateCounter extends Counter {}

  /** Its instance is reserved at allocation, and first locked when the heap is full. */
  static final class Unused {
    synchronized boolean signal() {
      notifyAll();
      return Thread.holdsLock(this);
    }
  }

  /** Makes no object of its own while the heap is full. */
  static final class Program {
    static Object[] ballast;
    private static volatile int step;
    private static volatile int answered;
    private static boolean signalled;

    public static void main(String[] args) throws Throwable {
      ThreadFactory threads = args[0].equals("virtual") ? Party.virtual() : Party.PLATFORM;
      leavesAndWakes(threads);
      entersWaitsAndRevokes();
      System.out.println("done");
    }

    private static void leavesAndWakes(ThreadFactory threads) {
      new Counter().add();
      Counter late = new LateCounter();
      Counter outer = new Counter();
      Party[] contender = new Party[1];
      try {
        synchronized (outer) {
          contender[0] = Party.start(threads, outer::add).stalled();
          late.fillHeapAndThrow();
        }
      } catch (OutOfMemoryError expected) {
        ballast = null;
      }
      check(!Thread.holdsLock(late) && !Thread.holdsLock(outer), "a lock is still held");
      contender[0].join();
      Party.start(late::add).join();
    }

    private static void entersWaitsAndRevokes() throws InterruptedException {
      Counter reserved = new Counter();
      Counter shared = new Counter();
      Counter deep = new Counter();
      Unused unused = new Unused();
      Party other = Party.start(() -> answer(reserved, shared));
      awaitAnswer(1);
      shared.add();
      OutOfMemoryError full = fillHeap();

      boolean signalledUnused = unused.signal();
      deep.nest(300);
      // Its owner is running, so this takes a handshake.
      reserved.add();
      synchronized (shared) {
        step = 2;
        awaitAnswer(2);
        pause(20);
        while (!signalled) {
          shared.wait();
        }
      }
      try {
        deep.recurse();
      } catch (VirtualMachineError overflow) {
        step = 3;
      }
      boolean held = Thread.holdsLock(deep);

      ballast = null;
      other.join();
      check(signalledUnused, "a lock is not held inside its method");
      check(!held && full != null, "a lock is held after an overflow");
      Party.start(deep::add).join();
    }

    private static void answer(Counter reserved, Counter shared) {
      for (int i = 0; i < 200_000; i++) {
        reserved.add();
      }
      answered = 1;
      while (step < 2) {
        Thread.onSpinWait();
      }
      answered = 2;
      synchronized (shared) {
        signalled = true;
        shared.notify();
      }
      // The end of a thread needs heap on some JDKs.
      while (step < 3 || ballast != null) {
        pause(1);
      }
    }

    private static void awaitAnswer(int wanted) {
      do {
        pause(1);
      } while (answered < wanted);
    }

    private static void pause(int millis) {
      LockSupport.parkNanos(millis * 1_000_000L);
    }

    static OutOfMemoryError fillHeap() {
      for (int size = 1 << 16; ; ) {
        try {
          Object[] link = new Object[size];
          link[0] = ballast;
          ballast = link;
        } catch (OutOfMemoryError full) {
          size /= 16;
          if (size == 0) {
            return full;
          }
        }
      }
    }
  }
}
