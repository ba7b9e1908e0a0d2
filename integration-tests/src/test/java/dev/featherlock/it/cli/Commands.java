package dev.featherlock.it.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.Outcome;
import java.io.IOException;
import java.util.stream.Stream;

/** Runs the agent's jar as a program. */
final class Commands {
  private Commands() {}

  static Outcome run(Jvm jvm, Object... words) throws IOException, InterruptedException {
    return jvm.flags("-XX:TieredStopAtLevel=1", "-jar", Jvm.AGENT.toString())
        .run(Stream.of(words).map(String::valueOf).toArray(String[]::new));
  }

  static void assertRefused(Outcome outcome, String reason) {
    assertThat(outcome.err()).hasLineCount(1).startsWith("featherlock: ").contains(reason);
    assertThat(outcome.exitCode()).isNotZero();
  }
}
