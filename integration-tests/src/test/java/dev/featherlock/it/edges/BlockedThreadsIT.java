package dev.featherlock.it.edges;

import static dev.featherlock.it.edges.Party.check;
import static dev.featherlock.it.edges.Party.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.featherlock.it.edges.Party.Work;
import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Threads that are blocked, or that wait, do nothing until they are needed. */
class BlockedThreadsIT {
  @ParameterizedTest
  @MethodSource("dev.featherlock.it.edges.Algorithms#all")
  void noThreadPollsForLong(String algorithm) throws Exception {
    assertEnds(Jvm.on(Jdk.oldest()).withAgent("algorithm=" + algorithm), Resting.class);
  }

  @Test
  void manyVirtualThreadsBlockAndWaitAndAllGetThrough() throws Exception {
    assumeTrue(Jdk.newest().feature() >= 24, "needs a JDK whose monitors do not pin");
    assertEnds(Jvm.on(Jdk.newest()).withAgent(), Crowd.class);
  }

  @OnEveryJdk
  void aBlockedThreadKeepsItsInterruptStatus(Jdk jdk) throws Exception {
    assertEnds(Jvm.on(jdk).withAgent(), Interrupted.class);
  }

  @OnEveryJdk
  void soDoesAWaiterUntilItHasItsLockBack(Jdk jdk) throws Exception {
    assertEnds(Jvm.on(jdk).withAgent(), InterruptedWaiter.class);
  }

  @OnEveryJdk
  void aBlockedThreadNeedsNoMonitorThatTheApplicationMayHold(Jdk jdk) throws Exception {
    assertEnds(Jvm.on(jdk).withAgent("algorithm=tasuki"), GroupHeld.class);
  }

  @OnEveryJdk
  void waitersThatAllNeedAHandBackLeaveThePollingToTheFirst(Jdk jdk) throws Exception {
    assertEnds(Jvm.on(jdk).withAgent(), Returning.class);
  }

  private static void assertEnds(Jvm jvm, Class<?> program) throws Exception {
    assertThat(jvm.run(program).succeeded().lines()).containsExactly("done");
  }

  /** Blocks threads in the application's code and in the JDK's, beside one that waits in both. */
  static final class Resting {
    private static boolean go;

    public static void main(String[] args) throws Throwable {
      Subject subject = Internals.takenOver(new Subject.WithFields());
      Work awaitGo =
          () -> {
            while (!go) {
              subject.await();
            }
          };
      List<Party> parties = new ArrayList<>();
      parties.add(Party.start(() -> subject.holding(() -> subject.holdingInJdk(awaitGo))));
      until("the wait", () -> parties.get(0).thread.getState() == Thread.State.WAITING);
      subject.holding(
          () -> {
            for (int i = 0; i < 10; i++) {
              parties.add(Party.start(subject::pass).stalled());
              parties.add(Party.start(() -> subject.holdingInJdk(() -> {})).stalled());
            }
            awaitRest(parties);
            go = true;
            subject.lock.notifyAll();
          });
      parties.forEach(Party::join);
      System.out.println("done");
    }

    /** A thread that polls at all parks again within a second. */
    private static void awaitRest(List<Party> parties) throws InterruptedException {
      long before = -1;
      for (int tries = 0; parksOf(parties) != before; tries++) {
        check(tries < 20, "a thread keeps polling");
        Thread.sleep(tries == 0 ? 500 : 0);
        before = parksOf(parties);
        Thread.sleep(1_200);
      }
    }

    private static long parksOf(List<Party> parties) {
      return parties.stream()
          .map(party -> ManagementFactory.getThreadMXBean().getThreadInfo(party.thread.getId()))
          .mapToLong(info -> info.getWaitedCount())
          .sum();
    }
  }

  static final class InterruptedWaiter {
    public static void main(String[] args) throws Throwable {
      Subject subject = Internals.takenOver(new Subject.WithFields());
      Work awaitInterrupt =
          () -> {
            try {
              subject.await();
            } catch (InterruptedException expected) {
              check(!Thread.interrupted(), "the status is still set");
            }
          };
      // A thread that holds both locks waits in the JVM's set, as a virtual thread does.
      Party waiter = Party.start(() -> subject.holding(() -> subject.holdingInJdk(awaitInterrupt)));
      until("the wait", () -> waiter.thread.getState() == Thread.State.WAITING);
      subject.holding(
          () -> {
            waiter.thread.interrupt();
            until("the wake-up", () -> waiter.thread.getState() == Thread.State.TIMED_WAITING);
            until("the status", waiter.thread::isInterrupted);
          });
      waiter.join();
      System.out.println("done");
    }
  }

  static final class GroupHeld {
    public static void main(String[] args) throws Throwable {
      Subject subject = Internals.takenOver(new Subject.WithFields());
      Party[] contender = new Party[1];
      synchronized (new ThreadGroup("held")) {
        subject.holding(
            () -> {
              contender[0] = Party.start(subject::pass).stalled();
              Thread.sleep(100);
            });
        contender[0].join();
      }
      System.out.println("done");
    }
  }

  /**
   * One waiter takes the object over again and keeps it, while many that have the JVM's monitor
   * wake.
   */
  static final class Returning {
    private static final int THREADS = 100;
    private static boolean go;

    public static void main(String[] args) throws Throwable {
      Subject subject = Internals.takenOver(new Subject.WithFields());
      List<Party> parties = new ArrayList<>();
      Work awaitGo =
          () -> {
            while (!go) {
              subject.await();
            }
          };
      Work wakeAndKeep =
          () -> {
            try {
              awaitGo.run();
            } catch (InterruptedException expected) {
              go = true;
              subject.lock.notifyAll();
              Thread.sleep(300);
              long parks = Resting.parksOf(parties);
              check(parks < 10 * THREADS, "the waiters have parked " + parks + " times");
            }
          };
      Party keeper = Party.start(() -> subject.holding(wakeAndKeep));
      until("the wait", () -> keeper.thread.getState() == Thread.State.WAITING);
      for (int i = 0; i < THREADS; i++) {
        Party party = Party.start(() -> subject.holdingInJdk(awaitGo));
        until("a wait", () -> party.thread.getState() == Thread.State.WAITING);
        parties.add(party);
      }
      keeper.thread.interrupt();
      keeper.join();
      parties.forEach(Party::join);
      System.out.println("done");
    }
  }

  static final class Crowd {
    private static final int THREADS = 30_000;

    static final class Mailbox {
      private boolean full;

      synchronized void take(AtomicInteger arrived) throws InterruptedException {
        arrived.incrementAndGet();
        while (!full) {
          wait();
        }
      }

      synchronized void put() {
        full = true;
        notify();
      }
    }

    public static void main(String[] args) throws Throwable {
      Subject gate = Internals.takenOver(new Subject.WithFields());
      ThreadFactory virtual = Party.virtual();
      AtomicInteger arrived = new AtomicInteger();
      List<Mailbox> boxes = new ArrayList<>();
      List<Party> parties = new ArrayList<>();
      gate.holding(
          () -> {
            for (int i = 0; i < THREADS; i++) {
              Mailbox box = new Mailbox();
              boxes.add(box);
              parties.add(
                  Party.start(
                      virtual,
                      () -> {
                        gate.pass();
                        box.take(arrived);
                      }));
            }
            parties.forEach(Party::stalled);
          });
      until("all waits", () -> arrived.get() == THREADS);
      boxes.forEach(Mailbox::put);
      parties.forEach(Party::join);
      System.out.println("done");
    }
  }

  static final class Interrupted {
    public static void main(String[] args) throws Throwable {
      watch(Party.PLATFORM);
      if (Runtime.version().feature() >= 21) {
        watch(Party.virtual());
      }
      System.out.println("done");
    }

    private static void watch(ThreadFactory threads) throws Throwable {
      Work interrupted = () -> check(Thread.interrupted(), "the thread has lost its status");
      Subject ours = Internals.takenOver(new Subject.WithFields());
      watch(threads, ours, () -> ours.holding(interrupted));
      Subject handedBack = Internals.takenOver(new Object());
      watch(threads, handedBack, () -> handedBack.holdingInJdk(interrupted));
    }

    private static void watch(ThreadFactory threads, Subject subject, Work work) throws Throwable {
      Party[] party = new Party[1];
      subject.holding(
          () -> {
            party[0] = Party.start(threads, work).stalled();
            Thread thread = party[0].thread;
            check(!thread.isInterrupted(), "the status is set too early");
            thread.interrupt();
            for (long start = System.nanoTime(); System.nanoTime() - start < 100_000_000; ) {
              check(thread.isInterrupted(), "the status is hidden");
            }
            until("a rest", () -> thread.getState() == Thread.State.BLOCKED);
          });
      party[0].join();
      check(!party[0].thread.isInterrupted(), "the status has stayed");
    }
  }
}
