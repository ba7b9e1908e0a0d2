package dev.featherlock.agent.internal.monitoring;

import dev.featherlock.agent.internal.options.Log;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Map;
import jdk.internal.access.SharedSecrets;

/** Opens the endpoint without disturbing the application. Whatever goes wrong is a warning. */
final class EndpointStarter {
  private static final String SERVER_MODULE = "jdk.httpserver";
  private static final String NO_MODULE =
      "metrics are not served, because this JVM lacks the module "
          + SERVER_MODULE
          + ". Add it with --add-modules, to java or to jlink.";

  /** The JDK has ten slots for its own shutdown hooks, and runs the application's in the second. */
  private static final int SHUTDOWN_SLOT = 7;

  private final String host;
  private final int port;
  private final Map<String, Page> pages;
  private final Log log;

  EndpointStarter(String host, int port, Map<String, Page> pages, Log log) {
    this.host = host;
    this.port = port;
    this.pages = pages;
    this.log = log;
  }

  /** Returns with the port open, unless that must wait for the application's logging. */
  void start() {
    if (ModuleLayer.boot().findModule(SERVER_MODULE).isEmpty()) {
      log.warn(NO_MODULE);
      return;
    }
    try {
      boolean later = PlatformLogging.startsOnFirstUse();
      Thread thread = Daemons.create("start", () -> open(later));
      thread.start();
      if (!later) {
        thread.join();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (SecurityException refused) {
      warn(refused);
    }
  }

  /** For an application that is running already. Failure is the caller's to report. */
  Server openNow() throws IOException {
    if (ModuleLayer.boot().findModule(SERVER_MODULE).isEmpty()) {
      throw new IOException(NO_MODULE);
    }
    try {
      Endpoint endpoint = Endpoint.open(new InetSocketAddress(host, port), pages);
      return new Server(endpoint, "http://" + authority(endpoint.port()) + "/");
    } catch (IOException e) {
      throw new IOException("it can't listen on " + authority(port) + ": " + e.getMessage(), e);
    }
  }

  private void open(boolean later) {
    try {
      if (later) {
        PlatformLogging.awaitApplication();
      }
      Endpoint endpoint = Endpoint.open(new InetSocketAddress(host, port), pages);
      log.info("metrics at http://" + authority(endpoint.port()) + "/metrics");
      closeAtExit(endpoint);
    } catch (IOException | InterruptedException | RuntimeException | LinkageError e) {
      warn(e);
    }
  }

  /**
   * HotSpot delays its exit by 300 ms for a thread in a system call, even a daemon. This hook comes
   * after the application's, so that a graceful shutdown can be scraped to its end.
   */
  private void closeAtExit(Endpoint endpoint) {
    try {
      SharedSecrets.getJavaLangAccess().registerShutdownHook(SHUTDOWN_SLOT, true, endpoint::close);
    } catch (IllegalStateException | InternalError exitingOrTaken) {
      log.debug("the endpoint stays open until the JVM halts: " + exitingOrTaken);
    }
  }

  private void warn(Throwable cause) {
    log.warn("metrics are not served on " + authority(port) + ": " + cause);
  }

  private String authority(int actualPort) {
    boolean bareIpv6 = host.contains(":") && !host.startsWith("[");
    return (bareIpv6 ? "[" + host + "]" : host) + ":" + actualPort;
  }
}
