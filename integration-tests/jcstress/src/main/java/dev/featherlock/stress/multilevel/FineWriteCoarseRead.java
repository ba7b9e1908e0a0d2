package dev.featherlock.stress.multilevel;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;

/** A reader of the branch sees all or none of a write under the account's lock. */
@JCStressTest
@Outcome(
    id = {"0, 0", "1, 1"},
    expect = ACCEPTABLE,
    desc = "All or nothing")
@Outcome(expect = FORBIDDEN, desc = "The critical sections overlapped, or a write was not seen")
@State
public class FineWriteCoarseRead {
  private final Ledger ledger = new Ledger();

  @Actor
  public void writer() {
    ledger.write(ledger.account);
  }

  @Actor
  public void reader(II_Result result) {
    ledger.read(ledger.branch, result);
  }
}
