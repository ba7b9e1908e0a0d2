package dev.featherlock.agent.internal.monitoring;

import static java.net.HttpURLConnection.HTTP_BAD_METHOD;
import static java.net.HttpURLConnection.HTTP_INTERNAL_ERROR;
import static java.net.HttpURLConnection.HTTP_NOT_FOUND;
import static java.net.HttpURLConnection.HTTP_OK;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.TreeSet;

/** Serves pages on the JDK's HTTP server. No other class needs the module that has it. */
final class Endpoint {
  static final String PLAIN_TEXT = "text/plain; charset=utf-8";

  private static final int NO_BODY = -1;

  private final HttpServer server;
  private final Exchanges exchanges = new Exchanges();
  private final Map<String, Page> pages;

  private Endpoint(HttpServer server, Map<String, Page> pages) {
    this.server = server;
    this.pages = Map.copyOf(pages);
  }

  /** Starts serving. The server's threads are daemons only if the calling thread is one. */
  static Endpoint open(InetSocketAddress address, Map<String, Page> pages) throws IOException {
    HttpServer server = HttpServer.create(address, 0);
    Endpoint endpoint = new Endpoint(server, pages);
    server.setExecutor(endpoint.exchanges);
    server.createContext("/", endpoint::answer);
    server.start();
    return endpoint;
  }

  int port() {
    return server.getAddress().getPort();
  }

  /** Frees the port and drops every client, at once. */
  void close() {
    exchanges.abortAll();
    server.stop(0);
  }

  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      Page page = pages.get(String.valueOf(exchange.getRequestURI().getPath()));
      if (page == null) {
        String paths = String.join(", ", new TreeSet<>(pages.keySet()));
        send(exchange, HTTP_NOT_FOUND, PLAIN_TEXT, "Featherlock serves " + paths + "\n");
      } else if (isHead(exchange) || exchange.getRequestMethod().equals("GET")) {
        render(exchange, page);
      } else {
        exchange.getResponseHeaders().set("Allow", "GET, HEAD");
        send(exchange, HTTP_BAD_METHOD, PLAIN_TEXT, "Use GET\n");
      }
    }
  }

  private static void render(HttpExchange exchange, Page page) throws IOException {
    String body;
    try {
      body = page.body().get();
    } catch (RuntimeException | LinkageError e) {
      send(exchange, HTTP_INTERNAL_ERROR, PLAIN_TEXT, "Featherlock failed: " + e + "\n");
      return;
    }
    send(exchange, HTTP_OK, page.contentType(), body);
  }

  private static void send(HttpExchange exchange, int status, String contentType, String body)
      throws IOException {
    exchange.getResponseHeaders().set("Content-Type", contentType);
    exchange.getResponseHeaders().set("X-Content-Type-Options", "nosniff");
    exchange.getResponseHeaders().set("Cache-Control", "no-store");
    if (isHead(exchange)) {
      // With a length the server would log a warning, and so start java.util.logging.
      exchange.sendResponseHeaders(status, NO_BODY);
      return;
    }
    byte[] bytes = body.getBytes(UTF_8);
    exchange.sendResponseHeaders(status, bytes.length);
    exchange.getResponseBody().write(bytes);
  }

  private static boolean isHead(HttpExchange exchange) {
    return exchange.getRequestMethod().equals("HEAD");
  }
}
