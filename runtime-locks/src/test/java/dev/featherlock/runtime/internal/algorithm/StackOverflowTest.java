package dev.featherlock.runtime.internal.algorithm;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.runtime.internal.events.Events;
import dev.featherlock.runtime.internal.events.Path;
import dev.featherlock.runtime.internal.parking.DeferredUnlocks;
import java.io.File;
import org.junit.jupiter.api.Test;

/** Every algorithm, with the stack ending at each of its calls in turn. */
class StackOverflowTest {
  /** The depths at which some lock word is full or has just overflowed. */
  private static final int[] FULL_DEPTHS = {15, 32, 33, 255, 256, 257};

  /** The stack is made to end in the lock from so many of the deepest frames. */
  private static final int MOST_ROOM = 26;

  private static final int SMALL_STACK = 256 * 1024;

  /** Only the interpreter makes every call, so this takes a JVM of its own. */
  @Test
  void neitherLeaksNorLosesAHold() throws Exception {
    Process jvm =
        new ProcessBuilder(
                new File(System.getProperty("java.home"), "bin/java").getPath(),
                "-Xint",
                "--add-exports=java.base/jdk.internal.misc=ALL-UNNAMED",
                "-cp",
                System.getProperty("java.class.path"),
                StackOverflowTest.class.getName())
            .redirectErrorStream(true)
            .start();
    String output = new String(jvm.getInputStream().readAllBytes(), UTF_8);
    assertThat(jvm.waitFor()).as(output).isZero();
    assertThat(output.lines()).containsAll(Algorithms.names());
  }

  public static void main(String[] args) {
    for (String name : Algorithms.names()) {
      System.out.println(name);
      LockAlgorithm algorithm = Algorithms.named(name);
      initialiseClasses(new DrivenLock(algorithm));
      assertThat(
              new Contender<>(StackOverflowTest::smallThread, () -> overflowEverywhere(algorithm))
                  .result())
          .as("overflows")
          .isPositive();
    }
    assertThat(
            new Contender<>(StackOverflowTest::smallThread, OvertakenOwner::overflowEverywhere)
                .result())
        .as("overflows that left the status raised")
        .isPositive();
  }

  /** An overflow in a static initialiser would break its class for good. */
  private static void initialiseClasses(DrivenLock lock) {
    lock.touch();
    lock.touch();
    lock.contend();
    lock.nesting(300, () -> {});
    assertThat(Thread.currentThread().getState()).isNotEqualTo(Thread.State.NEW);
    assertThat(Thread.currentThread().getStackTrace()).isNotEmpty();
  }

  private static Thread smallThread(Runnable work) {
    Thread thread = new Thread(null, work, "small-stack", SMALL_STACK);
    thread.setDaemon(true);
    return thread;
  }

  /** Returns how many attempts overflowed inside the lock. */
  private static int overflowEverywhere(LockAlgorithm algorithm) {
    LockUser user = new LockUser(algorithm);
    for (int room = 0; room < MOST_ROOM; room++) {
      DrivenLock lock = user.holdingNewLock(0);
      user.attempt(room);
      assertThat(Contender.call(lock::touch)).isEqualTo(Path.ATOMIC);

      lock = user.holdingNewLock(0);
      Contender.call(lock::touch);
      user.attempt(room);
      assertThat(Contender.call(lock::touch)).isEqualTo(Path.ATOMIC);

      lock = user.holdingNewLock(1);
      Contender<Integer> contender = new Contender<>(lock::touch).blocked();
      user.attempt(room);
      assertThat(contender.result()).isEqualTo(Path.CONTENDED);

      for (int depth : FULL_DEPTHS) {
        lock = user.holdingNewLock(depth);
        user.attempt(room);
        assertThat(lock.touch()).isIn(Path.ATOMIC, Path.RESERVED);
      }
    }
    return user.overflows;
  }

  /** Does something with little stack left. */
  private abstract static class AtStackEnd {
    int overflows;
    private int framesToGo;

    abstract void act();

    final void actWithRoomFor(int frames) {
      framesToGo = frames;
      descend();
    }

    @SuppressWarnings("InfiniteRecursion")
    private void descend() {
      try {
        descend();
      } catch (StackOverflowError bottom) {
        // The frames on the way back have more and more room.
      }
      if (framesToGo-- != 0) {
        return;
      }
      try {
        act();
      } catch (StackOverflowError overflow) {
        overflows++;
      }
    }
  }

  /** An asymmetric lock's owner that saw the word free, and goes on after another has taken it. */
  private static final class OvertakenOwner extends AtStackEnd {
    private final AsymmetricLock algorithm = new AsymmetricLock(Events.LISTENER);
    private final DrivenLock lock = new DrivenLock(algorithm);
    private int freeHalf;

    /** Returns how many attempts overflowed between raising the status and lowering it. */
    static int overflowEverywhere() {
      int leftRaised = 0;
      for (int room = 0; room < MOST_ROOM; room++) {
        leftRaised += new OvertakenOwner().attempt(room) ? 1 : 0;
      }
      return leftRaised;
    }

    private boolean attempt(int room) {
      lock.touch();
      freeHalf = (int) lock.word();
      Contender.call(lock::lock);
      actWithRoomFor(room);
      boolean leftRaised = (int) lock.word() != freeHalf;
      lock.unlock();
      assertThat(Contender.call(lock::tryLock)).as("with room for %d", room).isEqualTo(Path.ATOMIC);
      return leftRaised;
    }

    @Override
    void act() {
      algorithm.tryAsOwner(lock.record, lock.domain, freeHalf);
    }
  }

  /** Near the end of the stack, acquires once and then releases all that it holds. */
  private static final class LockUser extends AtStackEnd {
    private final LockAlgorithm algorithm;
    private final boolean countsNesting;
    private DrivenLock lock;
    private int holds;

    LockUser(LockAlgorithm algorithm) {
      this.algorithm = algorithm;
      this.countsNesting = algorithm.countsNesting();
    }

    DrivenLock holdingNewLock(int depth) {
      lock = new DrivenLock(algorithm);
      lock.touch();
      lock.touch();
      for (int i = 0; i < depth; i++) {
        lock.lock();
      }
      holds = lock.holdCount();
      return lock;
    }

    /** Acts with room for this many frames, and then makes the releases that had no stack. */
    void attempt(int room) {
      actWithRoomFor(room);
      DeferredUnlocks.drain();
      assertThat(lock.holdCount()).isEqualTo(holds);
      for (; holds > 0; holds--) {
        lock.unlock();
      }
    }

    @Override
    void act() {
      int path = algorithm.tryAcquire(lock.record, lock.domain);
      if (path != Path.NONE && (countsNesting || path != Path.NESTED)) {
        holds++;
      }
      for (; holds > 0; holds--) {
        algorithm.release(lock.record, lock.domain);
      }
    }
  }
}
