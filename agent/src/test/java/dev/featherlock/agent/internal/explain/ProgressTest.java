package dev.featherlock.agent.internal.explain;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class ProgressTest {
  private int second;

  @Test
  void printsEveryTwoSeconds() {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Progress progress =
        new Progress(new PrintStream(out, true, UTF_8), () -> Duration.ofSeconds(second).toNanos());
    for (; second <= 5; second++) {
      progress.step(() -> "at " + second);
    }
    assertThat(out.toString(UTF_8).lines()).containsExactly("at 2", "at 4");
  }
}
