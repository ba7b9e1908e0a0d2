package dev.featherlock.it.edges;

import static dev.featherlock.it.edges.Party.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.featherlock.it.edges.Party.Work;
import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.runtime.internal.parking.Queues;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.Heap;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** A thread that wakes inside the JVM's monitor of a taken-over object polls for the hand-back. */
class PollersIT {
  @Test
  void theFirstPollerDoesNotCountOnPollersThatWillNeverHandItsObjectBack() throws Exception {
    Jvm.on(Jdk.oldest()).withAgent().run(BehindStrangers.class).succeeded();
  }

  @Test
  void aVirtualThreadAsksTheJdkForNoTimerWhileTheHeapIsFull() throws Exception {
    assumeTrue(Jdk.newest().feature() >= 24, "needs a JDK whose monitors do not pin");
    assertThat(Jvm.on(Jdk.newest()).withAgent().run(WithoutHeap.class).succeeded().lines())
        .containsExactly("it waits on its carrier");
  }

  static final class BehindStrangers {
    public static void main(String[] args) throws Throwable {
      Subject subject = Internals.takenOver(new Subject.WithFields());
      Internals.addPollers(subject.lock, 10_000);
      whilePolling(subject, Party.PLATFORM, poller -> () -> Thread.sleep(100));
    }
  }

  static final class WithoutHeap {
    public static void main(String[] args) throws Throwable {
      Subject subject = Internals.takenOver(new Subject.WithFields());
      whilePolling(subject, Party.virtual(), poller -> () -> awaitPinnedWait(poller));
    }

    private static void awaitPinnedWait(Thread poller) {
      int[] inARow = new int[1];
      until(
          "waits on the carrier",
          () -> {
            Heap.noteFull();
            boolean pinned =
                poller.getState() == Thread.State.BLOCKED && Carriers.of(poller) != null;
            inARow[0] = pinned ? inARow[0] + 1 : 0;
            return inARow[0] == 5;
          });
      System.out.println("it waits on its carrier");
    }
  }

  /** One waiter takes the object over again, notifies a waiter in the JDK's code, and does work. */
  private static void whilePolling(
      Subject subject, ThreadFactory threads, Function<Thread, Work> work) {
    Party[] poller = new Party[1];
    Work wakeAndKeep =
        () -> {
          try {
            while (true) {
              subject.await();
            }
          } catch (InterruptedException expected) {
            subject.lock.notifyAll();
            until("a poll", () -> LockSupport.getBlocker(poller[0].thread) instanceof Queues);
            work.apply(poller[0].thread).run();
          }
        };
    Party keeper = Party.start(() -> subject.holding(wakeAndKeep));
    until("the first wait", () -> keeper.thread.getState() == Thread.State.WAITING);
    poller[0] = Party.start(threads, () -> subject.holdingInJdk(subject::await));
    until("the second wait", () -> poller[0].thread.getState() == Thread.State.WAITING);
    keeper.thread.interrupt();
    keeper.join();
    poller[0].join();
  }
}
