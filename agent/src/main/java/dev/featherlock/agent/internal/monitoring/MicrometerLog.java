package dev.featherlock.agent.internal.monitoring;

import dev.featherlock.agent.internal.options.Log;
import io.micrometer.common.util.internal.logging.InternalLogger;
import io.micrometer.common.util.internal.logging.InternalLoggerFactory;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Sends our Micrometer's messages to the agent's log. Micrometer would otherwise start
 * java.util.logging.
 */
final class MicrometerLog extends InternalLoggerFactory {
  private final Log log;

  private MicrometerLog(Log log) {
    this.log = log;
  }

  /** This must be called before any other use of Micrometer. */
  static void install(Log log) {
    setDefaultFactory(new MicrometerLog(log));
  }

  /**
   * The logger is a proxy, since the interface has some forty methods that differ only in their
   * arguments.
   */
  @Override
  protected InternalLogger newInstance(String name) {
    return (InternalLogger)
        Proxy.newProxyInstance(
            InternalLogger.class.getClassLoader(),
            new Class<?>[] {InternalLogger.class},
            (proxy, method, arguments) -> answer(name, method, arguments));
  }

  private @Nullable Object answer(String name, Method method, Object @Nullable [] arguments) {
    return switch (method.getName()) {
      case "name", "toString" -> name;
      case "hashCode" -> name.hashCode();
      case "isWarnEnabled", "isErrorEnabled" -> true;
      case "warn", "error" -> {
        log.warn(name + ": " + Arrays.deepToString(arguments));
        yield null;
      }
      default -> method.getReturnType() == boolean.class ? Boolean.FALSE : null;
    };
  }
}
