package dev.featherlock.it.conformance;

import static dev.featherlock.it.conformance.Guard.block;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Where the JVM's monitors pin a virtual thread to its carrier, so does every lock with the agent.
 */
class PinningIT {
  /** With one carrier, says whether another virtual thread runs while one sleeps in a lock. */
  static final class Program {

    private static synchronized void aroundClass(Action action) throws Throwable {
      action.perform();
    }

    public static void main(String[] args) throws Exception {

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
            VirtualThreadCases.spawnVirtual(last::countDown);
            othersRan.set(last.await(100, TimeUnit.MILLISECONDS));
          };
      VirtualThreadCases.spawnVirtual(() -> guard.around(sleeper)).join();
      return othersRan.get() ? "unmounted" : "pinned";
    }
  }

  @OnEveryJdk
  void aHolderKeepsItsCarrierWhetherOrNotTheObjectWasTakenOver(Jdk jdk) throws Exception {
    assumeTrue(jdk.feature() >= 21 && jdk.feature() <= 25, "needs a JDK whose monitors can pin");
    String[] flags = {
      "-XX:+UnlockExperimentalVMOptions",
      "-XX:LockingMode=1",
      "-Djdk.virtualThreadScheduler.parallelism=1",
      "-Djdk.virtualThreadScheduler.maxPoolSize=1"
    };
    assertThat(Jvm.on(jdk).flags(flags).run(Program.class).succeeded().lines())
        .containsOnly("pinned");
    assertThat(Jvm.on(jdk).flags(flags).withAgent().run(Program.class).succeeded().lines())
        .containsOnly("pinned");
  }
}
