package dev.featherlock.agent.internal.monitoring;

import dev.featherlock.agent.internal.options.Log;
import dev.featherlock.agent.internal.threads.Daemons;
import dev.featherlock.agent.internal.threads.Headroom;
import dev.featherlock.agent.internal.threads.Retries;
import dev.featherlock.runtime.internal.monitor.JdkHooks;
import dev.featherlock.runtime.internal.profile.Gap;
import dev.featherlock.runtime.internal.vm.Interrupts;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import jdk.internal.misc.Unsafe;

/**
 * Opens the endpoint without disturbing the application. Whatever goes wrong is a warning, and a
 * shortage of memory or of file descriptors is waited out.
 *
 * <p>The first socket makes the JDK read its network settings, once and for all, and {@code main}
 * may be about to set them. So the port opens when the application has used the network itself, or
 * has had a second.
 */
final class EndpointStarter {
  private static final int PATIENCE_MILLIS = 1_000;
  private static final int POLL_MILLIS = 10;
  private static final int OPENING_SECONDS = 5;

  private final CountDownLatch tried = new CountDownLatch(1);
  private final String host;
  private final int port;
  private final Pages pages;
  private final Log log;

  EndpointStarter(String host, int port, Pages pages, Log log) {
    this.host = host;
    this.port = port;
    this.pages = pages;
    this.log = log;
  }

  void start() {
    try {
      Daemons.create("start", new Retries(Gap.ENDPOINT, this::open)).start();
      JdkHooks.beforeEachConnection(this::awaitIfOurs);
    } catch (SecurityException refused) {
      warn(refused);
    }
  }

  /** An application that scrapes itself must not find the port closed. */
  private void awaitIfOurs(int remotePort) {
    try {
      if (remotePort == port && tried.getCount() > 0) {
        boolean unused = tried.await(OPENING_SECONDS, TimeUnit.SECONDS);
      }
    } catch (InterruptedException e) {
      Interrupts.set();
    }
  }

  /**
   * Opens the port at once, for an application that is running already. The caller reports any
   * failure.
   */
  Server openNow() throws IOException {
    try {
      Endpoint endpoint = Endpoint.open(new InetSocketAddress(host, port), pages);
      return new Server(endpoint, "http://" + authority(endpoint.port()) + "/");
    } catch (IOException e) {
      throw new IOException("it can't listen on " + authority(port) + ": " + e.getMessage(), e);
    }
  }

  private void open() {
    try {
      for (int waited = 0; waited < PATIENCE_MILLIS && !hasUsedNetwork(); waited += POLL_MILLIS) {
        Retries.pause(TimeUnit.MILLISECONDS.toNanos(POLL_MILLIS));
      }
      Headroom.require();
      Endpoint endpoint = Endpoint.open(new InetSocketAddress(host, port), pages);
      log.info("metrics at http://" + authority(endpoint.port()) + "/metrics");
      closeAtExit(endpoint);
    } catch (Headroom.Lacking temporary) {
      warn(temporary);
      throw temporary;
    } catch (IOException | RuntimeException | LinkageError e) {
      warn(e);
    } finally {
      tried.countDown();
    }
  }

  private static boolean hasUsedNetwork() {
    return !Unsafe.getUnsafe().shouldBeInitialized(InetAddress.class);
  }

  /**
   * HotSpot delays its exit by 300 ms for a thread in a system call, even a daemon. This hook comes
   * after the application's, so that a graceful shutdown can be scraped to its end.
   */
  private void closeAtExit(Endpoint endpoint) {
    try {
      Daemons.atExit(Daemons.Exit.ENDPOINT, endpoint::close);
    } catch (IllegalStateException exiting) {
      log.debug("the endpoint stays open until the JVM halts: " + exiting);
    }
  }

  private void warn(Throwable cause) {
    pages.reportUnserved("metrics are not served on " + authority(port) + ": " + cause);
  }

  private String authority(int actualPort) {
    boolean bareIpv6 = host.contains(":") && !host.startsWith("[");
    return (bareIpv6 ? "[" + host + "]" : host) + ":" + actualPort;
  }
}
