package dev.featherlock.benchmarks.multilevel;

import java.util.stream.Stream;
import org.multiverse.api.GlobalStmInstance;
import org.multiverse.api.StmUtils;
import org.multiverse.api.TxnExecutor;
import org.multiverse.api.callables.TxnLongCallable;
import org.multiverse.api.callables.TxnVoidCallable;
import org.multiverse.api.references.TxnLong;

/** A Multiverse transaction for each operation. */
final class StmBank implements Bank {
  private final TxnLong[] balances =
      Stream.generate(() -> StmUtils.newTxnLong(0)).limit(ACCOUNTS).toArray(TxnLong[]::new);

  // An executor learns the size of its transactions, so each operation has its own.
  private final TxnExecutor update = executor(false);
  private final TxnExecutor branchSum = executor(true);
  private final TxnExecutor bankSum = executor(true);

  private static TxnExecutor executor(boolean readOnly) {
    return GlobalStmInstance.getGlobalStmInstance()
        .newTxnFactoryBuilder()
        .setReadonly(readOnly)
        .setMaxRetries(Integer.MAX_VALUE)
        .newTxnExecutor();
  }

  @Override
  public void add(int account, long amount) {
    TxnVoidCallable change =
        txn -> {
          long balance = balances[account].get(txn) + amount;
          if (balance >= 0) {
            balances[account].set(txn, balance);
          }
        };
    update.execute(change);
  }

  @Override
  public long sumBranch(int branch) {
    return branchSum.execute(sum(branch * ACCOUNTS_PER_BRANCH, ACCOUNTS_PER_BRANCH));
  }

  @Override
  public long sumAll() {
    return bankSum.execute(sum(0, ACCOUNTS));
  }

  private TxnLongCallable sum(int from, int count) {
    return txn -> {
      long sum = 0;
      for (int i = from; i < from + count; i++) {
        sum += balances[i].get(txn);
      }
      return sum;
    };
  }
}
