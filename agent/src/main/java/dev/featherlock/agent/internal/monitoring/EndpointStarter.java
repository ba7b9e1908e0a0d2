package dev.featherlock.agent.internal.monitoring;

import dev.featherlock.agent.internal.options.Log;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Map;
import jdk.internal.access.SharedSecrets;

/** Opens the endpoint without disturbing the application. Whatever goes wrong is a warning. */
final class EndpointStarter {
  private static final String SERVER_MODULE = "jdk.httpserver";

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
      log.warn(
          "metrics are not served, because this JVM lacks the module "
              + SERVER_MODULE
              + ". Add it with --add-modules, to java or to jlink.");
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
