package dev.featherlock.it.conformance;

import java.io.Serializable;

/** An everyday class with synchronized methods, which the agent gives lock fields. */
@SuppressWarnings("WaitNotInLoop") // One wait is what is tested.
public class Tally implements Cloneable, Serializable {
  long count;

  /** A new tally that the agent has taken over. */
  static Tally hot() {
    return new Tally().makeHot();
  }

  final Tally makeHot() {
    for (int i = 0; i < Probes.HOT; i++) {
      add(0);
    }
    return this;
  }

  public synchronized void add(int amount) {
    count += amount;
  }

  synchronized void around(Action action) throws Throwable {
    action.perform();
  }

  synchronized void nest(int depth, Action action) throws Throwable {
    if (depth == 1) {
      action.perform();
    } else {
      nest(depth - 1, action);
    }
  }

  void pause() throws InterruptedException {
    super.wait(1);
  }

  /** All tallies are equal, which must not make their locks one. */
  @Override
  public boolean equals(Object other) {
    return other instanceof Tally;
  }

  @Override
  public int hashCode() {
    return 0;
  }
}
