package dev.featherlock.it.conformance;

import static dev.featherlock.it.conformance.Guard.block;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

/** Where the JVM's monitors pin a virtual thread to its carrier, the agent's locks do not. */
class PinningIT {
  /** With one carrier, says whether another virtual thread runs while one sleeps in a lock. */
  static final class Program {
    private static int seconds;

    private static synchronized void aroundClass(Action action) throws Throwable {
      action.perform();
    }

    public static void main(String[] args) throws Exception {
      seconds = Integer.parseInt(args[0]);
      System.out.println(whileHolding(new Tally()::around));
      System.out.println(whileHolding(Tally.hot()::around));
      System.out.println(whileHolding(block(new Object())));
      System.out.println(whileHolding(Program::aroundClass));
    }

    private static String whileHolding(Guard guard) throws Exception {
      AtomicBoolean othersRan = new AtomicBoolean();
      CountDownLatch last = new CountDownLatch(1);
      Action sleeper =
          () -> {
            VirtualThreadCases.spawnVirtual(guard::pass);
            VirtualThreadCases.spawnVirtual(last::countDown);
            othersRan.set(last.await(1 + seconds * 1_000L, TimeUnit.MILLISECONDS));
          };
      VirtualThreadCases.spawnVirtual(() -> guard.around(sleeper)).join();
      return othersRan.get() ? "unmounted" : "pinned";
    }
  }

  @Test
  void neitherHolderNorRivalIsPinnedEvenOnAFreshObject() throws Exception {
    Jdk jdk = Jdk.newest();
    assumeTrue(jdk.feature() >= 21 && jdk.feature() <= 25, "needs a JDK whose monitors can pin");
    String[] flags = {
      "-XX:LockingMode=1",
      "-Djdk.virtualThreadScheduler.parallelism=1",
      "-Djdk.virtualThreadScheduler.maxPoolSize=1"
    };
    assertThat(Jvm.on(jdk).flags(flags).run(Program.class, "0").succeeded().lines())
        .containsOnly("pinned");
    assertThat(Jvm.on(jdk).flags(flags).withAgent().run(Program.class, "20").succeeded().lines())
        .containsOnly("unmounted");
  }
}
