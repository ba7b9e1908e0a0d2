package dev.featherlock.agent.internal.startup;

import dev.featherlock.agent.internal.profile.FlightEventEmitter;
import dev.featherlock.agent.internal.threads.Daemons;
import dev.featherlock.runtime.internal.config.Settings;
import dev.featherlock.runtime.internal.profile.Gap;

/** Has the agent's locks emit events, once anybody starts the JVM's flight recorder. */
final class Recordings implements Runnable {
  /** The JDK loads this class only when the flight recorder starts. */
  static final String RECORDER = "jdk/jfr/internal/PlatformRecorder";

  private Recordings() {}

  /**
   * Registers the events on a new thread, since the caller is in the middle of loading the
   * recorder.
   */
  static void join() {
    if (!Settings.algorithm().equals(Settings.OBSERVE)) {
      try {
        Daemons.create("events", new Recordings()).start();
      } catch (OutOfMemoryError noThread) {
        // The recorder's own class must be rewritten all the same.
      }
    }
  }

  @Override
  public void run() {
    try {
      FlightEventEmitter.register();
    } catch (RuntimeException | LinkageError | VirtualMachineError unrecorded) {
      // Recordings then show these waits as parks.
      if (Settings.measuring()) {
        Gap.EVENTS.record(unrecorded);
      }
    }
  }
}
