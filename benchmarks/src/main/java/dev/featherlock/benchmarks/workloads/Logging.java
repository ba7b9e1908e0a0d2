package dev.featherlock.benchmarks.workloads;

import java.util.List;
import org.apache.log4j.AppenderSkeleton;
import org.apache.log4j.Logger;
import org.apache.log4j.PatternLayout;
import org.apache.log4j.spi.LoggingEvent;

/** Logging with reload4j, which locks each ancestor of the logger and then the appender. */
final class Logging implements Workload {
  private static final int EVENTS = 20_000;

  private final Logger logger = Logger.getLogger("com.shop.orders.api.Checkout");
  private final MeasuringAppender appender = new MeasuringAppender();

  Logging() {
    // An ancestor joins the hierarchy only once somebody has asked for it.
    List.of("com", "com.shop", "com.shop.orders").forEach(Logger::getLogger);
    Logger.getRootLogger().addAppender(appender);
  }

  @Override
  public long round() {
    appender.characters = 0;
    for (int event = 0; event < EVENTS; event++) {
      logger.info("order placed");
    }
    return appender.characters;
  }

  /** Formats each event and keeps only its length. */
  private static final class MeasuringAppender extends AppenderSkeleton {
    long characters;

    MeasuringAppender() {
      setLayout(new PatternLayout("%p %c{1} %m%n"));
    }

    @Override
    protected void append(LoggingEvent event) {
      characters += layout.format(event).length();
    }

    @Override
    public boolean requiresLayout() {
      return true;
    }

    @Override
    public void close() {}
  }
}
