package dev.featherlock.it.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.Outcome;
import java.nio.file.Path;
import java.util.List;

/** The agent's probes of the stack have another size under each compiler, and all must fit. */
class SmallStackIT {
  static final class Program implements Runnable {
    /** HotSpot keeps 96 KB of this for itself. */
    private static final int STACK = 168 * 1024;

    static final class Late {
      @SuppressWarnings("WaitNotInLoop") // It waits for no condition.
      synchronized void pause() throws InterruptedException {
        wait(1);
      }
    }

    public static void main(String[] args) {
      new Thread(null, new Program(), "small", STACK).start();
    }

    @Override
    public void run() {
      System.out.println(Probes.outcome(() -> new Late().pause()));
    }
  }

  /** The JDK's process reaper has the smallest stack there is, and on JDK 21 it links a lambda. */
  static final class Parent {
    public static void main(String[] args) throws Exception {
      String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
      System.out.println(new ProcessBuilder(java, "-version").start().waitFor());
    }
  }

  @OnEveryJdk
  void theEndOfAChildProcessIsNoticed(Jdk jdk) throws Exception {
    Outcome outcome = Jvm.on(jdk).withAgent().run(Parent.class).succeeded();
    assertThat(outcome.lines()).containsExactly("0");
    assertThat(outcome.err()).doesNotContain("StackOverflowError");
  }

  @OnEveryJdk
  void aSmallThreadLoadsClassesAndWaits(Jdk jdk) throws Exception {
    for (String flag : List.of("-Xint", "-XX:TieredStopAtLevel=1", "-XX:-TieredCompilation")) {
      Outcome outcome = Jvm.on(jdk).withAgent().flags(flag, "-Xbatch").run(Program.class);
      assertThat(outcome.succeeded().lines()).as(flag).containsExactly("returned");
      assertThat(outcome.warnings()).isEmpty();
    }
  }
}
