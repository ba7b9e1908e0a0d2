package dev.featherlock.agent.internal.monitoring;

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

  private final Deque<Socket> open = new ArrayDeque<>();

  /** The conversation must close its socket when it ends. */
  synchronized void serve(Socket client, Runnable conversation) {
    open.removeIf(Socket::isClosed);
    if (open.size() == LIMIT) {
      drop(open.remove());
    }
    open.add(client);
    Daemons.create("http", conversation).start();
  }

  synchronized void dropAll() {
    open.forEach(Connections::drop);
  }

  static void drop(Closeable socket) {
    try {
      socket.close();
    } catch (IOException alreadyBroken) {
      // It is closed all the same.
    }
  }
}
