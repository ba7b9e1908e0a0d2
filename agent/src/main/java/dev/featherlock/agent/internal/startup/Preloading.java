package dev.featherlock.agent.internal.startup;

import dev.featherlock.instrumentation.internal.weave.Initialisers;
import java.util.List;

/** Loads what the application's first class will need, while the JDK's are being retransformed. */
final class Preloading implements Runnable {
  @Override
  public void run() {
    Initialisers.run(
        List.of(
            Definitions.class,
            MissedClasses.class,
            CollectionCallback.class,
            HeapShortages.class,
            Repair.class,
            Processors.class,
            IdlePatterns.class));
    Initialisers.runForApplication();
  }
}
