package dev.featherlock.it.profile;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.RunningJvm;
import dev.featherlock.it.metrics.Http;
import dev.featherlock.it.metrics.Scrape;
import java.io.IOException;
import java.net.http.HttpResponse;

/** A running {@link Planted}, and its agent's endpoint. */
record Patient(RunningJvm jvm, int port) implements AutoCloseable {
  static final String ATTACHED = "attach";

  /** With an algorithm's name, or {@link #ATTACHED}. */
  static Patient start(Jdk jdk, String mode) throws Exception {
    Jvm command = Jvm.on(jdk);
    RunningJvm jvm =
        (mode.equals(ATTACHED) ? command : command.withAgent("metrics.port=0", "algorithm=" + mode))
            .start(Planted.class);
    jvm.awaitOutput("^ready");
    if (mode.equals(ATTACHED)) {
      Jvm.on(jdk).run("-jar", Jvm.AGENT.toString(), "attach", "" + jvm.pid()).succeeded();
    }
    return new Patient(jvm, Http.portOf(jvm));
  }

  void plant(String... problems) throws Exception {
    for (String problem : problems) {
      jvm.send(problem);
      jvm.awaitOutput("^done " + problem + "$");
    }
  }

  String get(String path) throws Exception {
    HttpResponse<String> response = Http.send("GET", port, path);
    assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
    return response.body();
  }

  JsonNode report(String query) throws Exception {
    return new ObjectMapper().readTree(get("/report.json" + query));
  }

  Scrape scrape() throws Exception {
    return new Scrape(get("/metrics"));
  }

  @Override
  public void close() throws IOException {
    jvm.close();
  }
}
