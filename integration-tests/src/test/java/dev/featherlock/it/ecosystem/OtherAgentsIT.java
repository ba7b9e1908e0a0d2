package dev.featherlock.it.ecosystem;

import static dev.featherlock.it.ecosystem.Account.ALL_TAKEN_OVER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.Libraries;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.Outcome;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jacoco.core.analysis.Analyzer;
import org.jacoco.core.analysis.CoverageBuilder;
import org.jacoco.core.analysis.IClassCoverage;
import org.jacoco.core.analysis.ICounter;
import org.jacoco.core.tools.ExecFileLoader;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.mockito.MockedStatic;
import org.mockito.Mockito;

/** Agents that rewrite the same classes, each before and after ours on the command line. */
class OtherAgentsIT {
  enum Order {
    OURS_FIRST,
    OURS_LAST;

    Jvm agents(Jdk jdk, String other) {
      Jvm jvm = Jvm.on(jdk).flags("-XX:TieredStopAtLevel=1");
      return this == OURS_FIRST ? jvm.withAgent().flags(other) : jvm.flags(other).withAgent();
    }
  }

  static Stream<Arguments> everyJdkAndOrder() {
    return Jdk.all().stream()
        .flatMap(jdk -> Stream.of(Order.values()).map(order -> Arguments.of(jdk, order)));
  }

  static final class Mocking {
    @SuppressWarnings("DirectInvocationOnMock") // That the mock answers is what is tested.
    public static void main(String[] args) {
      Account real = new Account();
      System.out.println(real.whoseLocks());

      // Retransforms Account while a frame of its old code holds the lock, and copies its fields.
      Account[] spies = new Account[1];
      real.withAccount(() -> spies[0] = Mockito.spy(real));
      Account spy = spies[0];
      System.out.println(real.whoseLocks());
      System.out.println(LockCheck.of(spy, spy::withAccount));
      System.out.println(spy.deposit(3) + " " + real.deposit(0));
      Mockito.verify(spy).deposit(3);

      Account mock = Mockito.mock(Account.class);
      Mockito.when(mock.deposit(1)).thenReturn(42L);
      System.out.println(mock.deposit(1));
      try (MockedStatic<Account> statics = Mockito.mockStatic(Account.class)) {
        Account.withClass(() -> System.out.println("a mocked method ran"));
        statics.verify(() -> Account.withClass(Mockito.any()));
      }

      Mockito.clearAllCaches();
      System.out.println(real.whoseLocks());
    }
  }

  @ParameterizedTest
  @MethodSource("everyJdkAndOrder")
  void mockitoMocksAndSpiesAndLocksStillExclude(Jdk jdk, Order order) throws Exception {
    Outcome outcome =
        order
            .agents(jdk, "-javaagent:" + Libraries.jarOf("mockito-core"))
            .classPath(Libraries.named("byte-buddy", "byte-buddy-agent", "objenesis"))
            .run(Mocking.class)
            .succeeded();
    assertThat(outcome.lines())
        .containsExactly(
            ALL_TAKEN_OVER, ALL_TAKEN_OVER, LockCheck.AGENT, "3 0", "42", ALL_TAKEN_OVER);
    assertThat(outcome.warnings()).isEmpty();
  }

  static final class Covered {
    public static void main(String[] args) {
      Account account = new Account();
      System.out.println(account.whoseLocks());
      account.deposit(1);
    }
  }

  @OnEveryJdk
  void jacocoReportsTheSameCoverage(Jdk jdk, @TempDir Path folder) throws Exception {
    Path alone = folder.resolve("alone");
    Jvm.on(jdk).flags(jacoco(alone)).run(Covered.class).succeeded();
    List<Integer> expected = lineStatuses(alone);
    assertThat(expected)
        .contains(ICounter.FULLY_COVERED, ICounter.PARTLY_COVERED, ICounter.NOT_COVERED);
    for (Order order : Order.values()) {
      Path data = folder.resolve(order.name());
      Outcome outcome = order.agents(jdk, jacoco(data)).run(Covered.class).succeeded();
      assertThat(outcome.lines()).as(order.name()).containsExactly(ALL_TAKEN_OVER);
      assertThat(outcome.warnings()).isEmpty();
      assertThat(lineStatuses(data)).as(order.name()).isEqualTo(expected);
    }
  }

  private static String jacoco(Path data) {
    return "-javaagent:" + Libraries.jarOf("org.jacoco.agent") + "=destfile=" + data;
  }

  /** JaCoCo finds a class's data by a checksum of the class file that its agent saw. */
  private static List<Integer> lineStatuses(Path data) throws IOException {
    ExecFileLoader loader = new ExecFileLoader();
    loader.load(data.toFile());
    CoverageBuilder builder = new CoverageBuilder();
    try (InputStream in = Account.class.getResourceAsStream("Account.class")) {
      new Analyzer(loader.getExecutionDataStore(), builder).analyzeClass(in, "Account");
    }
    assertThat(builder.getNoMatchClasses()).isEmpty();
    IClassCoverage account = builder.getClasses().iterator().next();
    return IntStream.rangeClosed(account.getFirstLine(), account.getLastLine())
        .mapToObj(line -> account.getLine(line).getStatus())
        .toList();
  }

  static final class Traced {
    private static final String API =
        "io.opentelemetry.javaagent.shaded.io.opentelemetry.api.trace.";

    public static void main(String[] args) {
      Account account = new Account();
      System.out.println(account.whoseLocks());
      System.out.println(isInSpan());
      account.withAccount(() -> System.out.println(isInSpan()));
      account.withJournal(() -> System.out.println(isInSpan()));
    }

    private static Object isInSpan() {
      try {
        Class<?> span = Class.forName(API + "Span");
        Object context =
            span.getMethod("getSpanContext").invoke(span.getMethod("current").invoke(null));
        return Class.forName(API + "SpanContext").getMethod("isValid").invoke(context);
      } catch (ReflectiveOperationException e) {
        throw new LinkageError("the OpenTelemetry agent is not there", e);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("everyJdkAndOrder")
  void openTelemetryTracesMethodsThatAreTakenOver(Jdk jdk, Order order) throws Exception {
    Outcome outcome =
        order
            .agents(jdk, "-javaagent:" + Libraries.jarOf("opentelemetry-javaagent"))
            // It sends nothing anywhere, and asks no cloud where it runs.
            .flags(
                "-Dotel.traces.exporter=none",
                "-Dotel.metrics.exporter=none",
                "-Dotel.logs.exporter=none",
                "-Dotel.resource.providers.aws.enabled=false",
                "-Dotel.resource.providers.azure.enabled=false",
                "-Dotel.resource.providers.gcp.enabled=false",
                "-Dotel.instrumentation.methods.include="
                    + Account.class.getName()
                    + "[withAccount,withClass,withJournal]")
            .run(Traced.class)
            .succeeded();
    assertThat(outcome.lines()).containsExactly(ALL_TAKEN_OVER, "false", "true", "true");
    assertThat(outcome.warnings()).isEmpty();
    assertThat(outcome.err()).doesNotContain("ERROR");
  }
}
