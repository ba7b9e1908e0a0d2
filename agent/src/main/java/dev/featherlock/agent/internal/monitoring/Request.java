package dev.featherlock.agent.internal.monitoring;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.ProtocolException;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** The first line of an HTTP/1 request. No header makes a difference to any page. */
record Request(String method, String path, String query) {
  private static final int MAX_HEAD_BYTES = 64 * 1024;

  /**
   * Reads up to the empty line.
   *
   * @throws ProtocolException with a message for the client
   */
  static Request read(InputStream in) throws IOException {
    StringBuilder first = new StringBuilder();
    boolean inFirst = true;
    int lineLength = 0;
    for (int count = 0; count < MAX_HEAD_BYTES; count++) {
      int next = in.read();
      if (next < 0) {
        throw new EOFException();
      } else if (next == '\n') {
        if (!inFirst && lineLength == 0) {
          return parse(first.toString());
        }
        inFirst = first.isEmpty();
        lineLength = 0;
      } else if (next != '\r') {
        lineLength++;
        if (inFirst) {
          first.append((char) next);
        }
      }
    }
    throw new ProtocolException("The request is past the limit of " + MAX_HEAD_BYTES + " bytes");
  }

  /** Each value that the query gives a parameter. */
  List<String> values(String name) {
    return Stream.of(query.split("&", -1))
        .filter(pair -> pair.equals(name) || pair.startsWith(name + "="))
        .map(pair -> pair.substring(Math.min(pair.length(), name.length() + 1)))
        .toList();
  }

  private static Request parse(String line) throws ProtocolException {
    String[] words = line.split(" ", -1);
    if (words.length != 3 || !words[2].startsWith("HTTP/1.")) {
      throw new ProtocolException("This is no HTTP/1 request");
    }
    try {
      URI target = new URI(words[1]);
      return new Request(
          words[0], String.valueOf(target.getPath()), Objects.toString(target.getQuery(), ""));
    } catch (URISyntaxException e) {
      throw new ProtocolException("Bad path: " + e.getReason());
    }
  }
}
