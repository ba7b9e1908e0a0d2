package dev.featherlock.benchmarks.multilevel;

import dev.featherlock.multilevel.LockMode;
import dev.featherlock.multilevel.MultiLevelLock;
import java.util.Arrays;

/** One lock call for each operation, at the level that it needs. */
final class MultiLevelBank implements Bank {
  private final Balances balances = new Balances();
  private final MultiLevelLock root = new MultiLevelLock();
  private final MultiLevelLock[] branches = new MultiLevelLock[BRANCHES];
  private final MultiLevelLock[] accounts = new MultiLevelLock[ACCOUNTS];

  MultiLevelBank() {
    Arrays.setAll(branches, i -> new MultiLevelLock(root));
    Arrays.setAll(accounts, i -> new MultiLevelLock(branches[i / ACCOUNTS_PER_BRANCH]));
  }

  @Override
  public void add(int account, long amount) {
    MultiLevelLock lock = accounts[account];
    lock.lock(LockMode.X);
    try {
      balances.add(account, amount);
    } finally {
      lock.unlock(LockMode.X);
    }
  }

  @Override
  public long sumBranch(int branch) {
    return sum(branches[branch], branch * ACCOUNTS_PER_BRANCH, ACCOUNTS_PER_BRANCH);
  }

  @Override
  public long sumAll() {
    return sum(root, 0, ACCOUNTS);
  }

  private long sum(MultiLevelLock lock, int from, int count) {
    lock.lock(LockMode.S);
    try {
      return balances.sum(from, count);
    } finally {
      lock.unlock(LockMode.S);
    }
  }
}
