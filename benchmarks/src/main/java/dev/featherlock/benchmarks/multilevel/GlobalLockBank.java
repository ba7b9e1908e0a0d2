package dev.featherlock.benchmarks.multilevel;

import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/** One {@link ReentrantReadWriteLock} for the whole bank. */
final class GlobalLockBank implements Bank {
  private final Balances balances = new Balances();
  private final ReadWriteLock lock = new ReentrantReadWriteLock();
  private final Lock read = lock.readLock();
  private final Lock write = lock.writeLock();

  @Override
  public void add(int account, long amount) {
    write.lock();
    try {
      balances.add(account, amount);
    } finally {
      write.unlock();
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
    read.lock();
    try {
      return balances.sum(from, count);
    } finally {
      read.unlock();
    }
  }
}
