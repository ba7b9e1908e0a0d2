package dev.featherlock.it.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.OnEveryJdk;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Programs behave as on the plain JVM, whatever the agent's options and the JVM's. */
class ConformanceIT {
  private static final List<String> OPTIONS =
      List.of(
          "storage=table",
          "storage=fields",
          "exclude=*Tally;*Object",
          "metrics.port=0",
          "algorithm=observe");
  private static final List<String> PAPERS =
      List.of("reservation", "asymmetric", "to-lock", "thin", "tasuki", "bacon");
  private static final List<String> STORAGES = List.of("auto", "table");

  /** Flags that change object headers, safepoints or frames, and the JDKs that have them. */
  private record Flags(String text, int since, int until) {}

  private static final List<Flags> FLAGS =
      List.of(
          new Flags("-XX:+UseBiasedLocking -XX:+UseParallelGC", 17, 17),
          new Flags("-XX:+UseCompactObjectHeaders -XX:+UseZGC", 25, Integer.MAX_VALUE),
          new Flags("-XX:+UnlockExperimentalVMOptions -XX:LockingMode=1", 21, 25));
  private static final List<Flags> MORE_FLAGS =
      List.of(
          new Flags("-XX:+UnlockExperimentalVMOptions -XX:LockingMode=0", 21, 25),
          new Flags("-XX:+UseCompactObjectHeaders", 25, Integer.MAX_VALUE),
          new Flags("-Xint", 17, Integer.MAX_VALUE),
          new Flags("-XX:TieredStopAtLevel=1", 17, Integer.MAX_VALUE),
          new Flags("-XX:-TieredCompilation -Xbatch", 17, Integer.MAX_VALUE),
          new Flags("-XX:+UseShenandoahGC", 17, Integer.MAX_VALUE),
          new Flags("-XX:+UseZGC", 17, Integer.MAX_VALUE),
          new Flags("-XX:+UseG1GC -XX:-UseCompressedOops", 17, Integer.MAX_VALUE),
          new Flags("-XX:ActiveProcessorCount=1", 17, Integer.MAX_VALUE),
          new Flags(
              "-Xshare:off -XX:+UnlockDiagnosticVMOptions -XX:+BytecodeVerificationLocal",
              17,
              Integer.MAX_VALUE));

  @OnEveryJdk
  void withDefaultOptions(Jdk jdk) throws Exception {
    Suite.assertConforms(jdk, Suite.on(jdk).withAgent());
  }

  @OnEveryJdk
  void everydayLocksAreInFactTakenOver(Jdk jdk) throws Exception {
    List<Class<?>> group = List.of(TakeOverCases.class);
    assertThat(Suite.answersOf(Suite.on(jdk), group).values()).containsOnly("jvm");
    assertThat(Suite.answersOf(Suite.on(jdk).withAgent(), group).values()).containsOnly("agent");
  }

  @ParameterizedTest(name = "{0} {1}")
  @MethodSource
  void withOptions(Jdk jdk, String options) throws Exception {
    Suite.assertConforms(jdk, Suite.on(jdk).withAgent(options));
  }

  @ParameterizedTest(name = "{0} {1}")
  @MethodSource
  void withJvmFlags(Jdk jdk, String flags) throws Exception {
    Suite.assertConforms(jdk, Suite.on(jdk).flags(flags.split(" ")).withAgent());
  }

  @Tag("long")
  @ParameterizedTest(name = "{0} {1}")
  @MethodSource
  void withAllOptions(Jdk jdk, String options) throws Exception {
    withOptions(jdk, options);
  }

  @Tag("long")
  @ParameterizedTest(name = "{0} {1}")
  @MethodSource
  void withMoreJvmFlags(Jdk jdk, String flags) throws Exception {
    withJvmFlags(jdk, flags);
  }

  /** Each option once and each paper's lock once, with the JDKs and the storages taking turns. */
  static List<Arguments> withOptions() {
    List<String> all = new ArrayList<>(OPTIONS);
    for (int i = 0; i < PAPERS.size(); i++) {
      all.add("algorithm=" + PAPERS.get(i) + ",storage=" + STORAGES.get(i / 2 % 2));
    }
    List<Arguments> runs = new ArrayList<>();
    for (String options : all) {
      runs.add(Arguments.of(Jdk.all().get(runs.size() % Jdk.all().size()), options));
    }
    return runs;
  }

  static Stream<Arguments> withAllOptions() {
    List<String> all = new ArrayList<>(OPTIONS);
    for (String paper : PAPERS) {
      STORAGES.forEach(storage -> all.add("algorithm=" + paper + ",storage=" + storage));
      all.add("algorithm=" + paper + ",metrics.port=0");
    }
    return Jdk.all().stream()
        .flatMap(jdk -> all.stream().map(options -> Arguments.of(jdk, options)));
  }

  static Stream<Arguments> withJvmFlags() {
    return whereSupported(FLAGS);
  }

  static Stream<Arguments> withMoreJvmFlags() {
    return whereSupported(MORE_FLAGS);
  }

  private static Stream<Arguments> whereSupported(List<Flags> all) {
    return Jdk.all().stream()
        .flatMap(
            jdk ->
                all.stream()
                    .filter(
                        flags -> flags.since() <= jdk.feature() && jdk.feature() <= flags.until())
                    .map(flags -> Arguments.of(jdk, flags.text())));
  }
}
