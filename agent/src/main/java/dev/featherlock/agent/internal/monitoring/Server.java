package dev.featherlock.agent.internal.monitoring;

/** An open endpoint that its opener closes. */
public final class Server {
  private final Endpoint endpoint;
  private final String url;

  Server(Endpoint endpoint, String url) {
    this.endpoint = endpoint;
    this.url = url;
  }

  /** The live report's address, which ends in a slash. */
  public String url() {
    return url;
  }

  /** Frees the port and drops every client, at once. */
  public void close() {
    endpoint.close();
  }
}
