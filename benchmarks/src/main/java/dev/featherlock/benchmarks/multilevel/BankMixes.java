package dev.featherlock.benchmarks.multilevel;

import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** Random withdrawals, deposits, branch sums and bank sums, in three proportions. */
@State(Scope.Benchmark)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
public class BankMixes {
  @Param public Guard guard = Guard.MULTI_LEVEL;

  private Bank bank = guard.newBank();

  /** Opens a bank, with every account empty. */
  @Setup
  public void open() {
    bank = guard.newBank();
  }

  /** 50/50/0/0. */
  @Benchmark
  public long fine() {
    return operate(50);
  }

  /** 40/40/10/10. */
  @Benchmark
  public long medium() {
    return operate(40);
  }

  /** 20/20/30/30. */
  @Benchmark
  public long coarse() {
    return operate(20);
  }

  /** Withdraws and deposits {@code percent} of the time each; the two sums share the rest. */
  private long operate(int percent) {
    // One draw, scaled by multiplication: divisions would cost as much as a lock.
    long bits = ThreadLocalRandom.current().nextLong();
    int choice = (int) (((bits >>> 32) * 100) >>> 32);
    long where = bits & 0xFFFF_FFFFL;
    if (choice < 2 * percent) {
      bank.add((int) ((where * Bank.ACCOUNTS) >>> 32), (choice & 1) * 2L - 1);
      return 0;
    }
    return (choice & 1) == 0
        ? bank.sumAll()
        : bank.sumBranch((int) ((where * Bank.BRANCHES) >>> 32));
  }
}
