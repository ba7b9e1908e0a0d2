package dev.featherlock.stress.monitor;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.IZ_Result;

/**
 * The same race as {@link TakeOverInFields}, for an object that needs an entry in the side table.
 */
@JCStressTest
@Outcome(id = "0, true", expect = ACCEPTABLE, desc = "No update is lost")
@Outcome(id = "0, false", expect = ACCEPTABLE, desc = "The samples missed the object")
@Outcome(expect = FORBIDDEN, desc = "An update is lost")
@State
public class TakeOverInTable {
  private static final int EACH = 1200;

  private final Warming warming = new Warming(Counter.inTable(), EACH);

  @Actor
  public void first() {
    warming.count();
  }

  @Actor
  public void second() {
    warming.count();
  }

  @Arbiter
  public void judge(IZ_Result result) {
    warming.judge(result);
  }
}
