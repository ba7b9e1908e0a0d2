package dev.featherlock.benchmarks.multilevel;

import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.stream.Stream;

/** A {@link ReentrantReadWriteLock} for each account; a sum holds all that it reads. */
final class PerAccountBank implements Bank {
  private final Balances balances = new Balances();
  private final ReadWriteLock[] locks =
      Stream.generate(ReentrantReadWriteLock::new).limit(ACCOUNTS).toArray(ReadWriteLock[]::new);

  @Override
  public void add(int account, long amount) {
    Lock lock = locks[account].writeLock();
    lock.lock();
    try {
      balances.add(account, amount);
    } finally {
      lock.unlock();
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
    for (int i = from; i < from + count; i++) {
      locks[i].readLock().lock();
    }
    try {
      return balances.sum(from, count);
    } finally {
      for (int i = from; i < from + count; i++) {
        locks[i].readLock().unlock();
      }
    }
  }
}
