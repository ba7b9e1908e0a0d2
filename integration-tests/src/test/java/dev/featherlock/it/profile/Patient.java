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
import java.time.Duration;

/** A running {@link Planted} or {@link Scenes}, and its agent's endpoint. */
record Patient(RunningJvm jvm, int port) implements AutoCloseable {
  static final String ATTACHED = "attach";

  /** How long {@link #contend} keeps threads waiting, at least. */
  static final Duration HOLD = Duration.ofMillis(60);

  /** Starts {@link Planted}. The mode is an algorithm's name, or {@link #ATTACHED}. */
  static Patient start(Jdk jdk, String mode) throws Exception {
    return start(jdk, Planted.class, mode, false);
  }

  static Patient start(Jdk jdk, Class<?> program, String mode, boolean jfr) throws Exception {
    String recorder = "jfr=" + (jfr ? "on" : "off");
    if (!mode.equals(ATTACHED)) {
      return start(Jvm.on(jdk).withAgent("metrics.port=0", "algorithm=" + mode, recorder), program);
    }
    RunningJvm jvm = Jvm.on(jdk).start(program);
    jvm.awaitOutput("^ready");
    Jvm.on(jdk).run("-jar", Jvm.AGENT.toString(), "attach", "" + jvm.pid(), recorder).succeeded();
    return new Patient(jvm, Http.portOf(jvm));
  }

  /** The command must have the agent, with a port. */
  static Patient start(Jvm command, Class<?> program) throws Exception {
    RunningJvm jvm = command.start(program);
    jvm.awaitOutput("^ready");
    return new Patient(jvm, Http.portOf(jvm));
  }

  void plant(String... problems) throws Exception {
    for (String problem : problems) {
      jvm.send(problem);
      jvm.awaitOutput("^done " + problem + "$");
    }
  }

  /** Plays one of the {@link Scenes}. A scrape samples too, so its waits are sure to be seen. */
  void contend(String scene) throws Exception {
    plant(scene);
    scrape();
    Thread.sleep(HOLD.toMillis());
    scrape();
    plant("release " + scene);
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
