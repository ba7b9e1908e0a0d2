package dev.featherlock.benchmarks.paths;

import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** A counter that keeps changing hands, though never while it is held. */
@State(Scope.Thread)
public class Shared {
  private static final int TURNS = 50;
  private static final int ACQUISITIONS_PER_TURN = 1_000;

  final Counter counter = new Counter();

  /** Passes it between the benchmark's thread and others before each iteration. */
  @Setup(Level.Iteration)
  public void passAround() throws InterruptedException {
    for (int turn = 0; turn < TURNS; turn++) {
      counter.useOnAnotherThread(ACQUISITIONS_PER_TURN);
      for (int i = 0; i < ACQUISITIONS_PER_TURN; i++) {
        counter.increment();
      }
    }
  }
}
