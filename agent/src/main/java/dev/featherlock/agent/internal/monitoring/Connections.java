package dev.featherlock.agent.internal.monitoring;

import dev.featherlock.agent.internal.threads.Daemons;
import java.io.Closeable;
import java.io.IOException;
import java.net.Socket;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Gives each connection a thread, and drops the oldest when there are too many, so that hung
 * clients cannot keep a new one out.
 */
final class Connections {
  private static final int LIMIT = 32;

  private final Deque<Connection> open = new ArrayDeque<>();

  private record Connection(Socket client, Thread thread) {
    /** The connection's thread may be asleep until a report's window has passed. */
    void end() {
      drop(client);
      thread.interrupt();
    }
  }

  /** The conversation must close its socket when it ends. */
  synchronized void serve(Socket client, Runnable conversation) {
    open.removeIf(connection -> connection.client().isClosed());
    if (open.size() == LIMIT) {
      open.remove().end();
    }
    Thread thread = Daemons.create("http", conversation);
    open.add(new Connection(client, thread));
    thread.start();
  }

  synchronized void dropAll() {
    open.forEach(Connection::end);
  }

  static void drop(Closeable socket) {
    try {
      socket.close();
    } catch (IOException alreadyBroken) {
      // The socket is closed even if closing it has thrown.
    }
  }
}
