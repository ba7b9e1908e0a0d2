package dev.featherlock.runtime.internal.parking;

import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Unparks virtual threads on behalf of those who wake them, as the JVM's own unblocker thread does.
 *
 * <p>To unpark one allocates, and the JDK retries until that succeeds. So it must not be left to a
 * thread that is leaving a lock with an {@link OutOfMemoryError}, nor to the {@link Watchdog}. And
 * a stack overflow in the middle of it would lose the thread permanently.
 */
final class Unparker extends Service {
  static final Unparker INSTANCE = new Unparker();

  /** A list by {@link Waiter#nextToUnpark}. This object's monitor guards it. */
  private @Nullable Waiter requests;

  /** Kept in a field, so that an error does not lose it. */
  private @Nullable Waiter current;

  private Unparker() {
    super("featherlock-unparker");
  }

  /** Asks for the waiter to be unparked. If this throws, the watchdog's next check repeats it. */
  void unpark(Waiter waiter) {
    synchronized (this) {
      if (!waiter.isToBeUnparked) {
        waiter.isToBeUnparked = true;
        waiter.nextToUnpark = requests;
        requests = waiter;
      }
    }
    signal();
  }

  @Override
  long work() {
    for (Waiter waiter; (waiter = next()) != null; current = null) {
      LockSupport.unpark(waiter.thread);
    }
    return Parker.FOR_EVER;
  }

  private synchronized @Nullable Waiter next() {
    Waiter first = requests;
    if (current == null && first != null) {
      requests = first.nextToUnpark;
      first.nextToUnpark = null;
      first.isToBeUnparked = false;
      current = first;
    }
    return current;
  }
}
