package dev.featherlock.it.rewriter;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.Libraries;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;

/** Every class of some popular jars links with the agent exactly as it does without. */
@Tag("long")
class CorpusIT {
  private static final Path FETCHED = Path.of("target", "corpus");
  private static final String FELL_BACK = " keeps the JVM's monitors: ";

  /**
   * The limit is far above the number that fall back, and far below what one compiler's usual shape
   * would add if it fell back.
   */
  private static final int MAX_FALLBACKS = 40;

  @TempDir Path folder;

  @OnEveryJdk
  void noClassFailsOnlyWithTheAgent(Jdk jdk) throws Exception {
    assumeTrue(Files.isDirectory(FETCHED), "the profile 'corpus' fetches the jars");
    link(Jvm.on(jdk));
    List<String> plain = results();
    long linked = plain.stream().filter(line -> line.endsWith(LinkEverything.LINKED)).count();
    System.out.printf("%s: %,d classes, of which %,d link%n", jdk, plain.size(), linked);
    assertThat(linked).isGreaterThan(100_000);

    Set<String> expected = new HashSet<>(plain);
    for (String option : List.of("storage=auto", "metrics.port=0")) {
      Outcome outcome = link(Jvm.on(jdk).withAgent("log=debug", option));
      List<String> results = results();
      assertThat(results.stream().filter(line -> !expected.contains(line))).as(option).isEmpty();
      assertThat(results.size()).isEqualTo(plain.size());
      assertThat(outcome.warnings()).as(option).isEmpty();
      checkLog(option, outcome.err().lines().toList());
    }
  }

  private static void checkLog(String option, List<String> log) {
    long rewritten = log.stream().filter(line -> line.contains(" rewrote ")).count();
    List<String> fallbacks = log.stream().filter(line -> line.contains(FELL_BACK)).toList();
    System.out.printf(
        "  %s: %,d classes rewritten, %d methods fell back%n", option, rewritten, fallbacks.size());
    fallbacks.stream()
        .collect(groupingBy(line -> line.split(FELL_BACK, 2)[1], TreeMap::new, counting()))
        .forEach((why, count) -> System.out.printf("    %d: %s%n", count, why));
    assertThat(rewritten).isGreaterThan(2_000);
    assertThat(fallbacks).hasSizeLessThanOrEqualTo(MAX_FALLBACKS);
  }

  private Outcome link(Jvm jvm) throws Exception {
    List<String> arguments = new ArrayList<>(List.of(folder.resolve("results").toString()));
    try (Stream<Path> fetched = Files.list(FETCHED)) {
      Stream.concat(Libraries.all().stream(), fetched.sorted())
          .filter(jar -> !jar.getFileName().toString().matches("(featherlock|runtime-locks).*"))
          .forEach(jar -> arguments.add(jar.toString()));
    }
    return jvm.flags("-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1")
        .patience(Duration.ofMinutes(15))
        .run(LinkEverything.class, arguments.toArray(String[]::new))
        .succeeded();
  }

  private List<String> results() throws IOException {
    return Files.readAllLines(folder.resolve("results"));
  }
}
