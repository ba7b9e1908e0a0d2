package dev.featherlock.it.edges;

import static dev.featherlock.it.edges.Party.check;
import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.LockSupport;

/**
 * HotSpot drops a compiled frame, and runs none of its handlers, if it has no heap to deoptimise
 * it.
 */
class DroppedFrameIT {
  private static final String DROPPED = "failed reallocation of scalar replaced objects";

  @OnEveryJdk
  void theLockIsReleasedForAHolderThatRestsOrHasEndedAndForNoOther(Jdk jdk) throws Exception {
    for (String holder : new String[] {"rests", "ends"}) {
      List<String> lines = List.of("");
      // Now and then something else frees enough heap for the deoptimisation.
      for (int tries = 0; tries < 8 && !lines.get(0).contains(DROPPED); tries++) {
        Jvm jvm = Jvm.on(jdk).withAgent().flags("-Xmx24m", "-XX:+UseSerialGC", "-Xbatch");
        lines = jvm.run(Program.class, holder).succeeded().lines();
        assertThat(lines).hasSize(2).endsWith("done");
      }
      assertThat(lines.get(0)).contains(DROPPED);
    }
  }

  static final class Account {
    long balance;

    /** C2 replaces it by scalars. */
    private record Entry(long credit, long fee) {}

    synchronized void book(long amount, boolean withFee) {
      Entry entry = new Entry(amount, amount + 1);
      if (withFee) {
        balance -= entry.fee;
      }
      balance += entry.credit;
    }
  }

  static final class Program {
    public static void main(String[] args) throws Throwable {
      Account account = new Account();
      CountDownLatch failed = new CountDownLatch(1);
      CountDownLatch over = new CountDownLatch(args[0].equals("rests") ? 1 : 0);
      Party holder =
          Party.start(
              () -> {
                System.out.println(loseFrame(account));
                failed.countDown();
                over.await();
              });
      failed.await();
      Party.start(() -> account.book(1, false)).join();
      over.countDown();
      holder.join();

      Subject subject = Internals.takenOver(new Subject.WithFields());
      Party[] contender = new Party[1];
      subject.holding(
          () -> {
            contender[0] = Party.start(subject::pass);
            Thread.sleep(1_000);
            check(!contender[0].isDone(), "a lock that is in use has been released");
          });
      contender[0].join();
      System.out.println("done");
    }

    private static String loseFrame(Account account) {
      for (int i = 0; i < 300_000; i++) {
        account.book(i, false);
      }
      LockSupport.parkNanos(1);
      OutOfMemoryError full = FullHeapIT.Program.fillHeap();
      for (int i = 0; i < 3; i++) {
        LockSupport.parkNanos(30_000_000);
        full = FullHeapIT.Program.fillHeap();
      }
      try {
        account.book(1, true);
      } catch (OutOfMemoryError thrown) {
        full = thrown;
      }
      FullHeapIT.Program.ballast = null;
      return full.getMessage();
    }
  }
}
