package dev.featherlock.benchmarks.multilevel;

import java.util.stream.Stream;

/** The unguarded data of every bank that uses locks: one object for each account. */
final class Balances {
  private final Account[] accounts =
      Stream.generate(Account::new).limit(Bank.ACCOUNTS).toArray(Account[]::new);

  void add(int account, long amount) {
    Account target = accounts[account];
    if (target.balance + amount >= 0) {
      target.balance += amount;
    }
  }

  long sum(int from, int count) {
    long sum = 0;
    for (int i = from; i < from + count; i++) {
      sum += accounts[i].balance;
    }
    return sum;
  }

  private static final class Account {
    long balance;
  }
}
