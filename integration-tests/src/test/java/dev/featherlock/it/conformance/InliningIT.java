package dev.featherlock.it.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;

/**
 * Reads in C2's log which code it compiles into a hot site. Any more would use up its inlining
 * budget.
 */
class InliningIT {
  @OnEveryJdk
  void aHotSiteIsCompiledOnceAndWithoutItsColdParts(Jdk jdk, @TempDir Path folder)
      throws Exception {
    assertThat(lastCompilation(jdk, folder, "addTwice"))
        .contains("name='tryEnter'")
        .as("the copy for the JVM's monitor, and the slow paths")
        .doesNotContain("name='checkGuard'", "name='enterSlowly'", "name='exitSlowly'")
        .as("a second attempt")
        .doesNotContain("<failure reason='retry");
  }

  @OnEveryJdk
  void aTrapStandsInForTheDeferredUnlock(Jdk jdk, @TempDir Path folder) throws Exception {
    assertThat(lastCompilation(jdk, folder, "lockAny"))
        .contains("name='exitSlowly'")
        .containsPattern("<uncommon_trap [^>]*reason='(uninitialized|unreached)'");
  }

  private static String lastCompilation(Jdk jdk, Path folder, String method) throws Exception {
    Path log = folder.resolve("compilation.xml");
    Jvm.on(jdk)
        .withAgent()
        .flags("-Xbatch", "-XX:+UnlockDiagnosticVMOptions", "-XX:+LogCompilation")
        .flags("-XX:LogFile=" + log)
        .run(Counter.class)
        .succeeded();
    List<String> byC2 =
        Arrays.stream(Files.readString(log, StandardCharsets.ISO_8859_1).split("<task "))
            .filter(
                task ->
                    task.lines()
                        .findFirst()
                        .orElse("")
                        .matches("(?!.*level=).*\\$Counter " + method + " .*"))
            .toList();

    assertThat(byC2).isNotEmpty();
    return byC2.get(byC2.size() - 1);
  }

  static final class Other {
    synchronized void giveFields() {}
  }

  static final class Counter {
    private long count;

    public static void main(String[] args) {
      Counter[] counters = new Counter[256];
      Arrays.setAll(counters, i -> new Counter());
      for (int i = 0; i < 200_000; i++) {
        counters[i % counters.length].addTwice();
      }
      Object[] ofTwoDomains = {counters[0], new Other()};
      for (int i = 0; i < 200_000; i++) {
        lockAny(ofTwoDomains[i % 2]);
      }
    }

    static void lockAny(Object lock) {
      synchronized (lock) {
        Thread.onSpinWait();
      }
    }

    synchronized long addTwice() {
      add();
      return add();
    }

    synchronized long add() {
      return ++count;
    }
  }
}
