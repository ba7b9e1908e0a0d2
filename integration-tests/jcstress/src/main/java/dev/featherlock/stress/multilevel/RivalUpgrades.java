package dev.featherlock.stress.multilevel;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import dev.featherlock.multilevel.DeadlockException;
import dev.featherlock.multilevel.LockMode;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;

/** Two readers of a branch both write below it: at most one is refused, and none hangs. */
@JCStressTest
@Outcome(
    id = {"1, 1", "2, 2"},
    expect = ACCEPTABLE,
    desc = "One upgrade was refused, or none")
@Outcome(expect = FORBIDDEN, desc = "The critical sections overlapped, or a write was not seen")
@State
public class RivalUpgrades {
  private final Ledger ledger = new Ledger();

  @Actor
  public void one() {
    upgrade();
  }

  @Actor
  public void other() {
    upgrade();
  }

  @Arbiter
  public void total(II_Result result) {
    ledger.copyTo(result);
  }

  private void upgrade() {
    ledger.branch.lock(LockMode.S);
    try {
      ledger.write(ledger.account);
    } catch (DeadlockException expected) {
      // A refusal shows in the total.
    } finally {
      ledger.branch.unlock(LockMode.S);
    }
  }
}
