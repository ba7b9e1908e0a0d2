package dev.featherlock.stress.monitor;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.ZZ_Result;

/** A notification under the JVM's monitor reaches a waiter that gave up the algorithm's lock. */
@JCStressTest
@Outcome(id = "true, true", expect = ACCEPTABLE, desc = "The waiter was notified")
@Outcome(expect = FORBIDDEN, desc = "The notification is lost, or the object was not taken over")
@State
public class NotifyAfterHandBack {
  private final Signal signal = new Signal();

  @Actor
  public void waiter(ZZ_Result result) {
    signal.await(result);
  }

  @Actor
  public void notifier() {
    signal.awaitWaiter();
    signal.counter.runInJdk(signal::send);
  }
}
