package dev.featherlock.it.guest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.Outcome;
import java.lang.management.ManagementFactory;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The escape hatch keeps with the JVM all that its user means by a pattern. */
class ExclusionIT {
  private static final String HERE = ExclusionIT.class.getName();

  public interface Service {}

  public interface Special extends Service {}

  static class Parent {}

  static final class Child extends Parent implements Special {
    synchronized void around(Runnable body) {
      body.run();
    }
  }

  static final class Library {
    private static final Object LOCK = new Object();

    static void around(Runnable body) {
      synchronized (LOCK) {
        body.run();
      }
    }
  }

  /** Prints the names of the locks that stay with the JVM however hot they get. */
  static final class Program {
    private static final List<String> KEPT = new ArrayList<>();

    public static void main(String[] args) {
      Class<?>[] interfaces = {Special.class};
      check("child", new Child()::around);
      check("library", Library::around);
      check("plain", block(new Object()));
      check(
          "proxy",
          block(
              Proxy.newProxyInstance(Special.class.getClassLoader(), interfaces, (p, m, a) -> 0)));
      System.out.println(String.join(" ", KEPT));
    }

    private static Consumer<Runnable> block(Object lock) {
      return body -> {
        synchronized (lock) {
          body.run();
        }
      };
    }

    private static void check(String name, Consumer<Runnable> guard) {
      for (int i = 0; i < 20_000; i++) {
        guard.accept(() -> {});
      }
      long[] self = {Thread.currentThread().getId()};
      guard.accept(
          () -> {
            var info = ManagementFactory.getThreadMXBean().getThreadInfo(self, true, false)[0];
            if (info.getLockedMonitors().length > 0) {
              KEPT.add(name);
            }
          });
    }
  }

  @ParameterizedTest
  @CsvSource({
    "@.Parent, child",
    "@$Service, child proxy",
    "@.Sp*, proxy",
    "@.Library, library",
    "java.lang.Object, library plain",
    "dev.featherlock.it, child library plain proxy"
  })
  void aPatternKeeps(String pattern, String kept) throws Exception {
    Outcome outcome = run("exclude=" + pattern.replace("@", HERE));

    assertThat(outcome.lines()).containsExactly(kept);
    assertThat(outcome.warnings()).isEmpty();
  }

  @Test
  void aPatternThatMatchesNothingIsNamed() throws Exception {
    Outcome outcome = run("exclude=dev.featherlok");

    assertThat(outcome.lines()).containsExactly("");
    assertThat(outcome.warnings()).singleElement().asString().contains("exclude=dev.featherlok");
  }

  private static Outcome run(String options) throws Exception {
    return Jvm.on(Jdk.newest()).withAgent(options).run(Program.class).succeeded();
  }
}
