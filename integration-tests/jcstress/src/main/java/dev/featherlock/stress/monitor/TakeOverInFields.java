package dev.featherlock.stress.monitor;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.IZ_Result;

/** Two threads make a new object hot, so that it leaves the JVM's monitor under them. */
@JCStressTest
@Outcome(id = "0, true", expect = ACCEPTABLE, desc = "No update is lost")
@Outcome(expect = FORBIDDEN, desc = "An update is lost, or the object was not taken over")
@State
public class TakeOverInFields {
  private static final int EACH = 12;

  private final Counter counter = Counter.inFields();
  private final Start start = new Start();

  @Actor
  public void first() {
    count();
  }

  @Actor
  public void second() {
    count();
  }

  @Arbiter
  public void judge(IZ_Result result) {
    result.r1 = 2 * EACH - counter.count();
    result.r2 = counter.incrementAndProbe();
  }

  private void count() {
    start.await();
    for (int i = 0; i < EACH; i++) {
      counter.increment();
    }
  }
}
