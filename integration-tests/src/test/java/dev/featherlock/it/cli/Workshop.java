package dev.featherlock.it.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.lang.reflect.Modifier;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;

/** A program that does a known round of locking at the start, and for each line of its input. */
final class Workshop {
  static final int PLAIN = 200_000;
  static final int NESTS = 1_000;
  static final int TURNS = 200;
  static final long PAUSE_MILLIS = 200;

  private Workshop() {}

  interface Step {
    void run() throws InterruptedException;
  }

  static class Bench {
    synchronized void use(Step step) throws InterruptedException {
      step.run();
    }
  }

  static final class Blocked extends Bench {}

  static final class Waited extends Bench {}

  static final class Alternating extends Bench {}

  static final class Nested {
    synchronized void descend(int levels) {
      synchronized (this) {
        if (levels > 1) {
          descend(levels - 1);
        }
      }
    }
  }

  /** Its block is the first thing in a synchronized method, where both could be counted. */
  static final class Doorway {
    synchronized void pass(Object inner) {
      synchronized (inner) {
        Thread.onSpinWait();
      }
    }
  }

  static final class Inner {}

  static final class Static {
    private Static() {}

    static synchronized void use(Step step) throws InterruptedException {
      step.run();
    }
  }

  /** Loaded only in the first round that is asked for. */
  static final class Late {
    synchronized void touch() {}
  }

  public static void main(String[] args) throws Exception {
    round();
    System.out.println("ready");
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line; (line = input.readLine()) != null; ) {
      round();
      new Late().touch();
      boolean kept = Modifier.isSynchronized(Late.class.getDeclaredMethod("touch").getModifiers());
      System.out.println("did " + line + (kept ? "" : ", but a class changed its shape"));
    }
  }

  @SuppressWarnings("WaitNotInLoop")
  private static void round() throws InterruptedException {
    Bench bench = new Bench();
    for (int i = 0; i < PLAIN; i++) {
      bench.use(() -> {});
    }
    Nested nested = new Nested();
    for (int i = 0; i < NESTS; i++) {
      nested.descend(2);
    }
    Blocked blocked = new Blocked();
    block(step -> uninterrupted(() -> blocked.use(step)), () -> blocked.use(() -> {}));
    block(step -> uninterrupted(() -> Static.use(step)), () -> Static.use(() -> {}));
    Inner inner = new Inner();
    block(step -> hold(inner, step), () -> new Doorway().pass(inner));
    Waited waited = new Waited();
    waited.use(() -> waited.wait(PAUSE_MILLIS));
    alternate(new Alternating());
  }

  private static void hold(Object lock, Step step) {
    synchronized (lock) {
      uninterrupted(step);
    }
  }

  /** Holds a lock for the pause, from when the contender is blocked on it. */
  private static void block(Consumer<Step> holding, Step contending) throws InterruptedException {
    Thread contender = new Thread(() -> uninterrupted(contending));
    holding.accept(
        () -> {
          contender.start();
          while (contender.getState() != Thread.State.BLOCKED) {
            Thread.sleep(1);
          }
          Thread.sleep(PAUSE_MILLIS);
        });
    contender.join();
  }

  private static void alternate(Bench bench) throws InterruptedException {
    Semaphore mine = new Semaphore(1);
    Semaphore yours = new Semaphore(0);
    Thread other = new Thread(() -> uninterrupted(() -> takeTurns(bench, yours, mine)));
    other.start();
    takeTurns(bench, mine, yours);
    other.join();
  }

  /** Each turn ends by an exception, so that a lost exit would show as nesting or no hand-over. */
  private static void takeTurns(Bench bench, Semaphore mine, Semaphore yours)
      throws InterruptedException {
    for (int i = 0; i < TURNS / 4; i++) {
      mine.acquire();
      for (int again = 0; again < 2; again++) {
        try {
          bench.use(Workshop::fail);
        } catch (IllegalStateException expected) {
          // The monitor has been released.
        }
      }
      yours.release();
    }
  }

  private static void fail() {
    throw new IllegalStateException();
  }

  private static void uninterrupted(Step step) {
    try {
      step.run();
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }
}
