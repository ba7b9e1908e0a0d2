package dev.featherlock.it.profile;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.featherlock.it.harness.Browser;
import dev.featherlock.it.harness.Jdk;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Checks the live page's stalls, causes of waits, flame graph and window, in headless Chromium. */
class WaitsPageIT {
  @Test
  void showsWhoWaitsForWhomAndKeepsNamesAsText(@TempDir Path folder) throws Exception {
    Browser browser = Browser.in(folder);
    HttpServer proxy =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    try (Patient patient = Patient.start(Jdk.newest(), "adaptive")) {
      patient.plant("holds", "deadlock", "stalls");
      Thread.sleep(Planted.HOLD_MILLIS);
      proxy.createContext("/", exchange -> relay(patient, exchange));
      proxy.start();
      JsonNode seen =
          browser.seen(
              "http://127.0.0.1:" + proxy.getAddress().getPort(), "--virtual-time-budget=5000");

      assertThat(seen.get("holders").asText()).contains(Planted.HOSTILE, "diner-0");
      assertThat(seen.get("images").intValue()).isZero();
      assertThat(seen.get("stalls").asText()).startsWith("Deadlock on ").contains("20 waiting");
      assertThat(seen.get("stacks").asText()).contains("Planted.hang");
      assertThat(seen.get("culprits").asText())
          .containsPattern("Mailer.slow:\\d+Planted.Box.guard");
      assertThat(seen.get("contended").asText()).contains("Planted$Box.guard", "StampedLock");
      assertThat(seen.get("sampled").asText()).contains("Hashtable").doesNotContain("StampedLock");
      assertThat(seen.get("holderFrames").asText()).contains("Planted.dawdle");
      assertThat(seen.get("waiterFrames").asText()).contains("Till.quick").doesNotContain("dawdle");
      assertThat(seen.get("zoomed").asText()).matches("\\[[^|]*]");
      assertThat(seen.get("run").asText()).contains("a window of");
      assertThat(seen.get("windowCulprits").asText()).doesNotContain("Mailer");
    } finally {
      proxy.stop(0);
    }
  }

  /** Passes a request on, and adds the test's script to the page. */
  private static void relay(Patient patient, HttpExchange exchange) throws IOException {
    try (exchange) {
      String body = patient.get(exchange.getRequestURI().toString());
      exchange.getResponseHeaders().add("Content-Type", "text/html; charset=utf-8");
      exchange.sendResponseHeaders(200, 0);
      exchange
          .getResponseBody()
          .write(Browser.withScript(body, WaitsPageIT.class, "visit.js").getBytes(UTF_8));
    } catch (Exception e) {
      throw new IOException(e);
    }
  }
}
