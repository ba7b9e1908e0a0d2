package dev.featherlock.benchmarks.multilevel;

import java.util.concurrent.locks.StampedLock;

/** One {@link StampedLock} for the whole bank; a sum first tries an optimistic read. */
final class StampedBank implements Bank {
  private final Balances balances = new Balances();
  private final StampedLock lock = new StampedLock();

  @Override
  public void add(int account, long amount) {
    long stamp = lock.writeLock();
    try {
      balances.add(account, amount);
    } finally {
      lock.unlockWrite(stamp);
    }
  }

  @Override
  public long sumBranch(int branch) {
    return sum(branch * ACCOUNTS_PER_BRANCH, ACCOUNTS_PER_BRANCH);
  }

  @Override
  public long sumAll() {
    return sum(0, ACCOUNTS);
  }

  private long sum(int from, int count) {
    long stamp = lock.tryOptimisticRead();
    if (stamp != 0) {
      long sum = balances.sum(from, count);
      if (lock.validate(stamp)) {
        return sum;
      }
    }
    stamp = lock.readLock();
    try {
      return balances.sum(from, count);
    } finally {
      lock.unlockRead(stamp);
    }
  }
}
