package dev.featherlock.it.edges;

import static dev.featherlock.it.edges.Party.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadFactory;

/** No notification is lost, and a wait ends with the one lock held. */
@SuppressWarnings("InfiniteRecursion") // It is meant to overflow.
class NotificationIT {
  @OnEveryJdk
  void aNotifyAllThatOverflowsTheStackCanBeRepeated(Jdk jdk) throws Exception {
    assertThat(Jvm.on(jdk).withAgent().run(Overflowing.class).succeeded().lines())
        .containsExactly("done");
  }

  @OnEveryJdk
  void aNativeMethodIsDeclaredWhileAThreadWaits(Jdk jdk) throws Exception {
    assertThat(Jvm.on(jdk).withAgent().run(LateVerdict.class).succeeded().lines())
        .containsExactly("done");
  }

  @OnEveryJdk
  void notifyTakesPlatformAndVirtualThreadsInOrderOfArrival(Jdk jdk) throws Exception {
    assumeTrue(jdk.feature() >= 21, "needs virtual threads");
    assertThat(Jvm.on(jdk).withAgent().run(InOrder.class).succeeded().lines())
        .containsExactly("0", "1", "2", "3");
  }

  static final class InOrder {
    public static void main(String[] args) throws Throwable {
      Subject subject = Internals.takenOver(new Subject.WithFields());
      BlockingQueue<Integer> woken = new LinkedBlockingQueue<>();
      for (int i = 0; i < 4; i++) {
        int arrival = i;
        Party party =
            Party.start(
                i % 2 == 0 ? Party.PLATFORM : Party.virtual(),
                () -> {
                  subject.holding(subject::await);
                  woken.add(arrival);
                });
        until("the wait", () -> party.thread.getState() == Thread.State.WAITING);
      }
      for (int i = 0; i < 4; i++) {
        subject.holding(subject.lock::notify);
        System.out.println(woken.take());
      }
    }
  }

  static final class Overflowing {
    static final class Latch {
      private boolean open;

      synchronized void await() throws InterruptedException {
        while (!open) {
          wait();
        }
      }

      /** Each frame tries again, with a little more stack, until one call returns. */
      synchronized void openAtTheEndOfTheStack() {
        try {
          openAtTheEndOfTheStack();
        } catch (StackOverflowError overflow) {
          open = true;
          notifyAll();
        }
      }
    }

    public static void main(String[] args) throws Exception {
      ThreadFactory small = work -> new Thread(null, work, "small", 200_000);
      for (int round = 0; round < 30; round++) {
        boolean virtual = round % 2 == 1 && Runtime.version().feature() >= 21;
        Latch latch = new Latch();
        Party waiter = Party.start(virtual ? Party.virtual() : Party.PLATFORM, latch::await);
        until("the wait", () -> waiter.thread.getState() == Thread.State.WAITING);
        Party.start(small, latch::openAtTheEndOfTheStack).join();
        waiter.join();
      }
      System.out.println("done");
    }
  }

  /** The first waiter's frame has the agent's lock, and the second's the JVM's monitor. */
  static final class LateVerdict {
    private static boolean asked;
    private static boolean replied;

    static final class Message {
      synchronized void touch() {}
    }

    static final class Binding {
      static native void send(Message message);
    }

    public static void main(String[] args) throws Throwable {
      Subject subject = new Subject(new Message());
      Party server = Party.start(() -> subject.holding(() -> serve(subject)));
      until("the wait", () -> server.thread.getState() == Thread.State.WAITING);

      Class.forName(LateVerdict.class.getName() + "$Binding");
      new Message().touch();

      Party.start(() -> subject.holding(() -> ask(subject))).join();
      server.join();
      System.out.println("done");
    }

    private static void serve(Subject subject) throws InterruptedException {
      while (!asked) {
        subject.await();
      }
      replied = true;
      subject.lock.notifyAll();
      Thread.sleep(100);
    }

    private static void ask(Subject subject) throws InterruptedException {
      asked = true;
      subject.lock.notifyAll();
      while (!replied) {
        subject.await();
      }
    }
  }
}
