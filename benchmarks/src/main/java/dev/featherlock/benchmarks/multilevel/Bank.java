package dev.featherlock.benchmarks.multilevel;

/** Accounts in branches, with four atomic operations. Accounts are numbered branch by branch. */
interface Bank {
  int BRANCHES = 10;
  int ACCOUNTS_PER_BRANCH = 10;
  int ACCOUNTS = BRANCHES * ACCOUNTS_PER_BRANCH;

  /** Deposits a positive amount, or withdraws a negative one if the balance allows it. */
  void add(int account, long amount);

  long sumBranch(int branch);

  long sumAll();
}
