package dev.featherlock.agent.internal.monitoring;

import dev.featherlock.agent.internal.options.Log;
import dev.featherlock.agent.internal.profile.Profiler;
import dev.featherlock.agent.internal.report.Format;
import dev.featherlock.agent.internal.report.Reporter;
import dev.featherlock.runtime.internal.profile.Gap;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What the endpoint serves. Several threads may ask at once. */
final class Pages {
  static final int MAX_SECONDS = 300;

  private final Reporter reporter;
  private final Profiler profiler;
  private final Log log;

  /** An answer to a request. */
  record Reply(String status, String contentType, String body) {
    Reply(String status, String line) {
      this(status, Format.TEXT.contentType, line + "\n");
    }
  }

  Pages(Reporter reporter, Profiler profiler, Log log) {
    this.reporter = reporter;
    this.profiler = profiler;
    this.log = log;
  }

  Reply answer(Request request) {
    Format format = Format.servedAt(request.path());
    if (format == null && !request.path().equals("/metrics")) {
      String paths =
          Stream.concat(Stream.of("/metrics"), Stream.of(Format.values()).map(each -> each.path))
              .sorted()
              .collect(Collectors.joining(", "));
      return new Reply("404 Not Found", "Featherlock serves " + paths);
    }
    if (!request.method().equals("GET") && !request.method().equals("HEAD")) {
      return new Reply("405 Method Not Allowed", "Use GET");
    }
    try {
      return format == null ? metrics() : report(format, request.values("seconds"));
    } catch (InterruptedException dropped) {
      return new Reply("503 Service Unavailable", "The request was cut short");
    } catch (RuntimeException | LinkageError | VirtualMachineError e) {
      Gap.ENDPOINT.record(e);
      return new Reply("500 Internal Server Error", "Featherlock failed: " + e);
    }
  }

  /** Warns now, and notes in the report, that nothing is served. */
  void reportUnserved(String why) {
    Gap.ENDPOINT.record(why);
    profiler.warnOfGaps();
  }

  private Reply metrics() {
    profiler.catchUp();
    return new Reply("200 OK", PrometheusText.CONTENT_TYPE, PrometheusText.scrape(log));
  }

  private Reply report(Format format, List<String> seconds) throws InterruptedException {
    if (seconds.isEmpty()) {
      return new Reply("200 OK", format.contentType, reporter.sinceTheStart(format));
    }
    int length =
        seconds.size() == 1 && seconds.get(0).matches("\\d{1,9}")
            ? Integer.parseInt(seconds.get(0))
            : 0;
    if (length < 1 || length > MAX_SECONDS) {
      return new Reply(
          "400 Bad Request", "Give seconds once, as a whole number from 1 to " + MAX_SECONDS);
    }
    return new Reply(
        "200 OK", format.contentType, reporter.after(Duration.ofSeconds(length), format));
  }
}
