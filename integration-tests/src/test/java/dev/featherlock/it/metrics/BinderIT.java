package dev.featherlock.it.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.Libraries;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.Outcome;
import dev.featherlock.it.harness.RunningJvm;
import dev.featherlock.micrometer.FeatherlockMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class BinderIT {
  /** Binds a registry of its own before it locks anything, and prints it afterwards. */
  static final class Program {
    public static void main(String[] args) throws Exception {
      PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
      try (FeatherlockMetrics first = new FeatherlockMetrics();
          FeatherlockMetrics second = new FeatherlockMetrics()) {
        first.bindTo(registry);
        second.bindTo(new PrometheusMeterRegistry(PrometheusConfig.DEFAULT));
        KnownCounts.block(new KnownCounts.Blocked());
      }
      // The gauges are kept for 50 ms, and the binder may have read them during the wait.
      Thread.sleep(100);
      System.out.print(registry.scrape());
      if (args.length > 0) {
        Idle.main(args);
      }
    }
  }

  @OnEveryJdk
  void publishesWhatTheEndpointDoes(Jdk jdk) throws Exception {
    try (RunningJvm jvm =
        withMicrometer(jdk).withAgent("metrics.port=0").start(Program.class, "stay")) {
      jvm.awaitOutput("^" + Idle.READY);
      Scrape endpoint = Http.scrape(jvm);
      Scrape own = new Scrape(jvm.awaitExit().succeeded().out());

      assertThat(own.sum("blocked_seconds_count", "class", KnownCounts.Blocked.class.getName()))
          .isOne();
      assertThat(samplesOfBlocked(own))
          .containsExactlyInAnyOrderElementsOf(samplesOfBlocked(endpoint));
    }
  }

  @Test
  void countsWithoutAPort() throws Exception {
    Outcome outcome = withMicrometer(Jdk.oldest()).withAgent("metrics=on").run(Program.class);
    Scrape own = new Scrape(outcome.succeeded().out());

    assertThat(own.sum("acquisitions_total", "class", KnownCounts.Blocked.class.getName()))
        .isEqualTo(2);
    assertThat(own.values("info", "algorithm", "adaptive", "storage", "auto")).containsExactly(1.0);
    assertThat(outcome.err().lines()).hasSize(1);
  }

  @Test
  void saysOnceThatTheAgentIsNotCounting() throws Exception {
    Outcome outcome = withMicrometer(Jdk.oldest()).withAgent().run(Program.class).succeeded();
    assertThat(outcome.out()).isEmpty();
    assertThat(outcome.err()).containsOnlyOnce("-Dfeatherlock.metrics=on");
  }

  @Test
  void doesNothingWithoutTheAgent() throws Exception {
    Outcome outcome = withMicrometer(Jdk.oldest()).run(Program.class).succeeded();
    assertThat(outcome.out() + outcome.err()).isEmpty();
  }

  /** Micrometer adds a maximum to each timer. */
  private static List<String> samplesOfBlocked(Scrape scrape) {
    return scrape
        .text()
        .lines()
        .filter(l -> l.contains("$Blocked") && !l.contains("_max{"))
        .toList();
  }

  /** Has the binder, Micrometer and its Prometheus registry, and nothing else of Featherlock. */
  private static Jvm withMicrometer(Jdk jdk) {
    return Jvm.on(jdk)
        .librariesOf(FeatherlockMetrics.class)
        .classPath(
            Libraries.all().stream()
                .filter(jar -> jar.getFileName().toString().matches("(micrometer|prometheus)-.*"))
                .toArray(Path[]::new));
  }
}
