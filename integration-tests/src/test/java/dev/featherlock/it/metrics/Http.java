package dev.featherlock.it.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.RunningJvm;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;

/** A client for servers that the tests have started on loopback. */
public final class Http {
  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private Http() {}

  /** The port that the agent has logged. */
  public static int portOf(RunningJvm jvm) throws InterruptedException {
    return Integer.parseInt(jvm.awaitOutput("http://127.0.0.1:(\\d+)/metrics").group(1));
  }

  public static HttpResponse<String> send(String method, int port, String path)
      throws IOException, InterruptedException {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
            .method(method, HttpRequest.BodyPublishers.noBody())
            .timeout(Duration.ofMinutes(2))
            .build();
    return CLIENT.send(request, HttpResponse.BodyHandlers.ofString());
  }

  static Scrape scrape(RunningJvm jvm) throws IOException, InterruptedException {
    HttpResponse<String> response = send("GET", portOf(jvm), "/metrics");
    assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
    return new Scrape(response.body());
  }

  /** Runs a program until it is {@link Idle}, scrapes it, and sees it end without a warning. */
  static Scrape scrapeWhenIdle(Jvm command, Class<?> program) throws Exception {
    try (RunningJvm jvm = command.start(program)) {
      jvm.awaitOutput("^" + Idle.READY);
      Scrape scrape = scrape(jvm);
      assertThat(jvm.awaitExit().succeeded().warnings()).isEmpty();
      return scrape;
    }
  }
}
