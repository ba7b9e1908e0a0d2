package dev.featherlock.benchmarks.paths;

import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** A counter that comes to the benchmark's thread after long use by another. */
@State(Scope.Thread)
public class Moved {
  final Counter counter = new Counter();

  /** Lets the first owner use it for long enough that any policy would reserve it. */
  @Setup
  public void useElsewhere() throws InterruptedException {
    counter.useOnAnotherThread(100_000);
  }
}
