package dev.featherlock.agent.internal.monitoring;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.featherlock.agent.internal.monitoring.Pages.Reply;
import dev.featherlock.agent.internal.threads.Daemons;
import dev.featherlock.agent.internal.threads.Retries;
import dev.featherlock.runtime.internal.profile.Gap;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.net.ServerSocket;
import java.net.Socket;

/**
 * Serves pages over HTTP, one to a connection. It does not use the JDK's server, which reads its
 * settings, the security properties and the logging's once, and so would fix them for the
 * application too.
 */
final class Endpoint {
  private static final int LINGER_MILLIS = 1_000;
  private static final int MAX_BODY_BYTES = 1 << 20;

  private final ServerSocket listener;
  private final Connections connections = new Connections();
  private final Pages pages;

  private Endpoint(ServerSocket listener, Pages pages) {
    this.listener = listener;
    this.pages = pages;
  }

  static Endpoint open(InetSocketAddress address, Pages pages) throws IOException {
    ServerSocket listener = new ServerSocket();
    try {
      listener.bind(address);
      Endpoint endpoint = new Endpoint(listener, pages);
      Daemons.create("listener", new Retries(Gap.ENDPOINT, endpoint::listen)).start();
      return endpoint;
    } catch (IOException | RuntimeException | Error refused) {
      listener.close();
      throw refused;
    }
  }

  int port() {
    return listener.getLocalPort();
  }

  /** Frees the port and drops every client, at once. */
  void close() {
    Connections.drop(listener);
    connections.dropAll();
  }

  private void listen() {
    while (!listener.isClosed()) {
      try {
        serve(listener.accept());
      } catch (IOException failure) {
        if (!listener.isClosed()) {
          throw new UncheckedIOException(failure);
        }
      }
    }
  }

  private void serve(Socket client) {
    try {
      connections.serve(client, () -> converse(client));
    } catch (RuntimeException | Error noThread) {
      Connections.drop(client);
      throw noThread;
    }
  }

  private void converse(Socket client) {
    try (client) {
      InputStream in = new BufferedInputStream(client.getInputStream());
      OutputStream out = client.getOutputStream();
      try {
        Request request = Request.read(in);
        send(out, pages.answer(request), !request.method().equals("HEAD"));
      } catch (ProtocolException bad) {
        send(out, new Reply("400 Bad Request", String.valueOf(bad.getMessage())), true);
      }
      // To close with input unread would reset the connection, and lose the reply.
      client.shutdownOutput();
      client.setSoTimeout(LINGER_MILLIS);
      in.skipNBytes(MAX_BODY_BYTES);
    } catch (IOException ended) {
      // One of the two sides has closed the connection, so no reply can be sent.
    } catch (RuntimeException | Error failure) {
      // The failure must not reach the application's handler of uncaught exceptions.
      Gap.ENDPOINT.record(failure);
    }
  }

  private static void send(OutputStream out, Reply reply, boolean withBody) throws IOException {
    byte[] body = reply.body().getBytes(UTF_8);
    String head =
        String.join(
            "\r\n",
            "HTTP/1.1 " + reply.status(),
            "Content-Type: " + reply.contentType(),
            "Content-Length: " + body.length,
            "X-Content-Type-Options: nosniff",
            "Cache-Control: no-store",
            "Allow: GET, HEAD",
            "Connection: close",
            "\r\n");
    out.write(head.getBytes(UTF_8));
    if (withBody) {
      out.write(body);
    }
  }
}
