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
 * JDK code forces the hand-back of a lock in the side table, while its owner is on the fast path.
 */
@JCStressTest
@Outcome(id = "0, true", expect = ACCEPTABLE, desc = "No update is lost")
@Outcome(expect = FORBIDDEN, desc = "An update is lost, or the owner was not on the fast path")
@State
public class HandBackInTable {
  private final Duel duel = new Duel(Counter.inTable());

  @Actor
  public void owner() {
    duel.own();
  }

  @Actor
  public void contender() {
    duel.challenge(() -> duel.counter.runInJdk(duel.counter::add));
  }

  @Arbiter
  public void judge(IZ_Result result) {
    duel.judge(result);
  }
}
