package dev.featherlock.agent.internal.explain;

import dev.featherlock.agent.internal.options.Printable;
import java.io.PrintStream;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** Prints a line every two seconds, so a short run prints none. */
final class Progress {
  private static final long INTERVAL_NANOS = 2_000_000_000L;

  private final PrintStream out;
  private final LongSupplier nanoTime;
  private long lastNanos;

  Progress(PrintStream out, LongSupplier nanoTime) {
    this.out = out;
    this.nanoTime = nanoTime;
    lastNanos = nanoTime.getAsLong();
  }

  void step(Supplier<String> state) {
    long now = nanoTime.getAsLong();
    if (now - lastNanos >= INTERVAL_NANOS) {
      lastNanos = now;
      out.println(Printable.of(state.get()));
    }
  }
}
