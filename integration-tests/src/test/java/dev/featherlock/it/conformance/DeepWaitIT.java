package dev.featherlock.it.conformance;

import static dev.featherlock.it.conformance.Probes.spawn;
import static dev.featherlock.it.conformance.Probes.until;
import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.conformance.Probes.Task;
import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import java.io.IOException;
import java.io.Reader;

/**
 * A wait that has let go of the lock gets it back, with however little stack it began, and even if
 * the object has changed locks meanwhile.
 */
@SuppressWarnings({"InfiniteRecursion", "WaitNotInLoop"})
class DeepWaitIT {
  private static final int ROUNDS = 4;

  @OnEveryJdk
  void noOverflowComesOutOfAWaitThatHasBegun(Jdk jdk) throws Exception {
    assertThat(Jvm.on(jdk).flags("-Xint").withAgent().run(Program.class).succeeded().lines())
        .hasSize(2 * ROUNDS)
        .containsOnly("returned");
  }

  static final class Program {
    public static void main(String[] args) throws Throwable {
      Room rehearsal = new Room();
      rehearsal.handBack();
      rehearsal.around(() -> rehearsal.wait(1));
      for (int i = 0; i < ROUNDS; i++) {
        System.out.println(wokenWhileLeaving());
        System.out.println(wokenAfterATakeOver());
      }
    }

    private static String wokenWhileLeaving() throws Throwable {
      Room room = new Room();
      Thread diver = room.startDiver();
      Task[] jdkThread = new Task[1];
      room.around(
          () -> {
            jdkThread[0] = spawn(room::handBack).stalled();
            room.begun = true;
            room.notifyAll();
          });
      jdkThread[0].join();
      diver.join();
      return room.outcome;
    }

    private static String wokenAfterATakeOver() throws Throwable {
      Room room = new Room();
      Thread[] diver = new Thread[1];
      Action waitThenHold =
          () -> {
            try {
              room.wait();
            } catch (InterruptedException expected) {
              room.begun = true;
              diver[0].interrupt();
              until(() -> !diver[0].isAlive() || diver[0].getState() == Thread.State.BLOCKED);
            }
          };
      Task ours = spawn(() -> room.around(waitThenHold));
      until(() -> ours.thread().getState() == Thread.State.WAITING);
      room.handBack();
      diver[0] = room.startDiver();
      ours.thread().interrupt();
      ours.join();
      diver[0].join();
      return room.outcome;
    }
  }

  static final class Room {
    volatile boolean begun;
    volatile String outcome;

    synchronized void around(Action action) throws Throwable {
      action.perform();
    }

    /** Has the JDK lock this object, which hands it back. */
    void handBack() throws IOException {
      try (Reader reader =
          new Reader(this) {
            @Override
            public int read(char[] text, int from, int length) {
              return -1;
            }

            @Override
            public void close() {}
          }) {
        assertSkipsNothing(reader.skip(1));
      }
    }

    private static void assertSkipsNothing(long skipped) {
      if (skipped != 0) {
        throw new AssertionError(skipped);
      }
    }

    /** Returns a thread that waits at the greatest depth at which it can. */
    Thread startDiver() throws InterruptedException {
      Thread diver = new Thread(null, this::dive, "diver", 300_000);
      diver.start();
      until(() -> diver.getState() == Thread.State.WAITING);
      return diver;
    }

    private void dive() {
      try {
        dive();
      } catch (StackOverflowError overflow) {
        await();
      }
    }

    private synchronized void await() {
      try {
        wait();
        outcome = "returned";
      } catch (InterruptedException expected) {
        outcome = "returned";
      } catch (StackOverflowError overflow) {
        if (!begun) {
          throw overflow;
        }
        outcome = "overflowed";
      }
    }
  }
}
