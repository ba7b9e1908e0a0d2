package dev.featherlock.agent.internal.monitoring;

import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import jdk.internal.misc.Unsafe;

/**
 * Keeps the JDK's HTTP server from starting the application's logging before the application has
 * set it up. The server asks a {@code System.Logger} whether to log. Ordinarily a stand-in answers,
 * but where logging is configured the real one is started for that.
 */
final class PlatformLogging {
  private static final int PATIENCE_MILLIS = 5_000;
  private static final int POLL_MILLIS = 50;

  private PlatformLogging() {}

  /** Whether using a {@code System.Logger} now would start logging. */
  static boolean startsOnFirstUse() {
    boolean configured =
        System.getProperty("java.util.logging.config.file") != null
            || System.getProperty("java.util.logging.config.class") != null
            || hasLoggerFinder();
    return configured && !hasStarted();
  }

  /** Waits until the application has started logging, or has had ample time to set it up. */
  static void awaitApplication() throws InterruptedException {
    for (int waited = 0; waited < PATIENCE_MILLIS && !hasStarted(); waited += POLL_MILLIS) {
      Thread.sleep(POLL_MILLIS);
    }
  }

  private static boolean hasLoggerFinder() {
    try {
      return ServiceLoader.load(System.LoggerFinder.class, ClassLoader.getSystemClassLoader())
          .iterator()
          .hasNext();
    } catch (ServiceConfigurationError declaredButBroken) {
      return true;
    }
  }

  private static boolean hasStarted() {
    try {
      Class<?> manager = Class.forName("java.util.logging.LogManager", false, null);
      return !Unsafe.getUnsafe().shouldBeInitialized(manager);
    } catch (ClassNotFoundException noSuchModule) {
      return false;
    }
  }
}
