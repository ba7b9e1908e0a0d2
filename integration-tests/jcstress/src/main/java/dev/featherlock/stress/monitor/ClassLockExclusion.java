package dev.featherlock.stress.monitor;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.IZ_Result;

/** A static method and a nested block on the class exclude each other. */
@JCStressTest
@Outcome(id = "2, true", expect = ACCEPTABLE, desc = "Both increments count")
@Outcome(id = "2, false", expect = ACCEPTABLE, desc = "It has gone back to the JVM as a loss")
@Outcome(expect = FORBIDDEN, desc = "An update is lost")
@State
public class ClassLockExclusion {
  static {
    Probe.warmUp(ClassLockExclusion.class);
  }

  private int count;

  @Actor
  public void method() {
    increment(this);
  }

  @Actor
  public void block(IZ_Result result) {
    synchronized (ClassLockExclusion.class) {
      increment(this);
      result.r2 = Probe.holdsAlgorithms(ClassLockExclusion.class);
    }
  }

  @Arbiter
  public void judge(IZ_Result result) {
    result.r1 = count;
  }

  private static synchronized void increment(ClassLockExclusion state) {
    state.count++;
  }
}
