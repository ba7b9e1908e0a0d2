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
 * A new object is published by a plain store, and is locked by its maker and a contender at once.
 */
@JCStressTest
@Outcome(id = "0, true", expect = ACCEPTABLE, desc = "No update is lost")
@Outcome(id = "0, false", expect = ACCEPTABLE, desc = "It began on the JVM's monitor")
@Outcome(expect = FORBIDDEN, desc = "An update is lost")
@State
public class ReservedObjectPublishedUnsafely {
  private final NewObject newObject = new NewObject();

  @Actor
  public void maker() {
    newObject.make(/* escaping= */ false);
  }

  @Actor
  public void contender() {
    newObject.find();
  }

  @Arbiter
  public void judge(IZ_Result result) {
    newObject.judge(result);
  }
}
