package dev.featherlock.stress.multilevel;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;

/** Writers at two levels exclude each other, and neither is left parked. */
@JCStressTest
@Outcome(id = "2, 2", expect = ACCEPTABLE, desc = "Both writes count")
@Outcome(expect = FORBIDDEN, desc = "The critical sections overlapped, or a write was not seen")
@State
public class WritersAtTwoLevels {
  private final Ledger ledger = new Ledger();

  @Actor
  public void fine() {
    ledger.write(ledger.account);
  }

  @Actor
  public void coarse() {
    ledger.write(ledger.branch);
  }

  @Arbiter
  public void total(II_Result result) {
    ledger.copyTo(result);
  }
}
