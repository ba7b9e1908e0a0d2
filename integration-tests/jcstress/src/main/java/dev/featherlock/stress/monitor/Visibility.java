package dev.featherlock.stress.monitor;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.IIZ_Result;

/** A reader sees all of a critical section or none of it. */
@JCStressTest
@Outcome(id = "0, 0, true", expect = ACCEPTABLE, desc = "The reader was first")
@Outcome(id = "1, 1, true", expect = ACCEPTABLE, desc = "The writer was first")
@Outcome(
    expect = FORBIDDEN,
    desc = "Half of the section was seen, or the object was not taken over")
@State
public class Visibility {
  private int first;
  private int second;

  public Visibility() {
    Probe.warmUp(this);
  }

  @Actor
  public synchronized void writer() {
    first = 1;
    second = 1;
  }

  @Actor
  public synchronized void reader(IIZ_Result result) {
    result.r1 = second;
    result.r2 = first;
    result.r3 = Probe.holdsAlgorithms(this);
  }
}
