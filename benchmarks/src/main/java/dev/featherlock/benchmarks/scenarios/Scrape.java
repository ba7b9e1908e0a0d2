package dev.featherlock.benchmarks.scenarios;

import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.nio.charset.StandardCharsets;

/** A page of metrics in Prometheus's text format. */
record Scrape(String text) {
  static Scrape ofLoopback(int port) throws IOException {
    URI address = URI.create("http://127.0.0.1:" + port + "/metrics");
    try (InputStream page = address.toURL().openConnection(Proxy.NO_PROXY).getInputStream()) {
      return new Scrape(new String(page.readAllBytes(), StandardCharsets.UTF_8));
    }
  }

  /** The total of a counter over all its labels. */
  long sum(String counter) {
    return sumOfLines(counter, "");
  }

  /** The total of those series of a counter in which a label has this value. */
  long sum(String counter, String label, String value) {
    return sumOfLines(counter, label + "=\"" + value + "\"");
  }

  private long sumOfLines(String counter, String containing) {
    return text.lines()
        .filter(line -> line.startsWith(counter + "{") && line.contains(containing))
        .mapToLong(
            line -> Math.round(Double.parseDouble(line.substring(line.lastIndexOf('}') + 1))))
        .sum();
  }
}
