package dev.featherlock.it.ecosystem;

/** An application class with each sort of lock: its own, its class's, and a private object's. */
public class Account {
  /** What {@link #whoseLocks} says if all three are taken over. */
  static final String ALL_TAKEN_OVER = "agent agent agent";

  private final transient Object journal = new Object();
  private long balance;

  public synchronized long deposit(long amount) {
    if (amount < 0) {
      throw new IllegalArgumentException("negative amount");
    }
    return balance += amount;
  }

  public synchronized void withAccount(Runnable body) {
    body.run();
  }

  public static synchronized void withClass(Runnable body) {
    body.run();
  }

  public void withJournal(Runnable body) {
    synchronized (journal) {
      body.run();
    }
  }

  public String whoseLocks() {
    return String.join(
        " ",
        LockCheck.of(this, this::withAccount),
        LockCheck.of(Account.class, Account::withClass),
        LockCheck.of(journal, this::withJournal));
  }
}
