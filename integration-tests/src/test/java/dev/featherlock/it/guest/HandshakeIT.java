package dev.featherlock.it.guest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.Outcome;
import java.security.Permission;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** Taking a reservation from a thread that runs calls no application code, and stops nobody. */
class HandshakeIT {
  static final class Counter {
    private static volatile boolean made;
    private static volatile boolean done;
    private static Counter shared;

    private int count;

    synchronized int add() {
      return ++count;
    }

    /** Reserves a counter, and stays awake until another thread has used it. */
    static void own() {
      reserve();
      spin();
    }

    static void reserve() {
      shared = new Counter();
      for (int i = 0; i < 10_000; i++) {
        shared.add();
      }
      made = true;
    }

    static void spin() {
      while (!done) {
        Thread.yield();
      }
    }

    static void awaitOwner() {
      while (!made) {
        Thread.yield();
      }
    }
  }

  /** Its security manager counts the calls that come from the agent, and refuses them. */
  @SuppressWarnings("removal")
  static final class Watched extends SecurityManager {
    private static final AtomicInteger CALLS = new AtomicInteger();

    @Override
    public void checkPermission(Permission permission) {
      for (Class<?> caller : getClassContext()) {
        if (caller.getName().startsWith("dev.featherlock.")
            && caller.getName().contains(".internal.")) {
          CALLS.incrementAndGet();
          throw new SecurityException(permission.toString());
        }
      }
    }

    public static void main(String[] args) {
      System.setSecurityManager(new Watched());
      new Thread(Counter::own).start();
      try {
        Counter.awaitOwner();
        System.out.println(Counter.shared.add() + " " + CALLS);
      } finally {
        Counter.done = true;
      }
    }
  }

  /** The owner is runnable, but another virtual thread has the only carrier. */
  static final class Unmounted {
    private static volatile boolean hogging;

    public static void main(String[] args) throws Exception {
      startVirtual(
          () -> {
            Counter.reserve();
            startVirtual(Unmounted::hog);
            Counter.spin();
          });
      while (!hogging) {
        Thread.yield();
      }
      System.out.println("before");
      System.out.println(Counter.shared.add());
      Runtime.getRuntime().halt(0);
    }

    private static void hog() {
      hogging = true;
      while (hogging) {
        Thread.onSpinWait();
      }
    }

    private static void startVirtual(Runnable task) {
      try {
        Thread.class.getMethod("startVirtualThread", Runnable.class).invoke(null, task);
      } catch (ReflectiveOperationException e) {
        throw new LinkageError("no virtual threads", e);
      }
    }
  }

  @Test
  void aSecurityManagerNeverHearsOfTheAgent() throws Exception {
    assumeTrue(Jdk.oldest().feature() < 24, "needs a JDK that has the security manager");
    Outcome outcome =
        Jvm.on(Jdk.oldest()).flags("-Djava.security.manager=allow").withAgent().run(Watched.class);

    assertThat(outcome.succeeded().lines()).containsExactly("10001 0");
    assertThat(outcome.warnings()).isEmpty();
  }

  @Test
  void aVirtualThreadWithNoCarrierIsNotSuspendedForAStackWalk() throws Exception {
    assumeTrue(Jdk.newest().feature() >= 21, "needs virtual threads");
    Outcome outcome =
        Jvm.on(Jdk.newest())
            .flags("-Djdk.virtualThreadScheduler.parallelism=1", "-Xlog:class+init")
            .withAgent()
            .patience(Duration.ofSeconds(20))
            .run(Unmounted.class)
            .succeeded();

    assertThat(outcome.out().substring(outcome.out().indexOf("\nbefore")))
        .contains("10001")
        .doesNotContain("StackWalker", "StackStreamFactory");
  }
}
