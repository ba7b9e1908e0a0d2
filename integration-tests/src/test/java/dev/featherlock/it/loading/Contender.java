package dev.featherlock.it.loading;

import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/**
 * A thread that tries to pass through some code while an object is locked. Once it is made, using
 * it defines no class and starts no thread, so it gives the agent no chance to look for a miss.
 */
final class Contender extends Thread {
  private final Runnable contest = this::contest;

  private volatile Consumer<Object> code;
  private volatile Object lock;
  private volatile boolean trying;
  private volatile boolean through;
  private boolean gotIn;

  private Contender() {
    setDaemon(true);
  }

  static Contender started() {
    Contender contender = new Contender();
    contender.start();
    return contender;
  }

  /** What happens to code that is given a lock while the current thread holds it. */
  String against(Consumer<Runnable> lock, Consumer<Object> code) throws InterruptedException {
    this.lock = lock;
    this.code = code;
    lock.accept(contest);
    join();
    return gotIn ? "let in" : "kept out";
  }

  private void contest() {
    trying = true;
    while (!through && getState() == State.RUNNABLE) {
      LockSupport.parkNanos(100_000);
    }
    gotIn = through;
  }

  @Override
  public void run() {
    // It stays runnable until it meets the lock, so any other state means that it is kept out.
    while (!trying) {
      Thread.yield();
    }
    code.accept(lock);
    through = true;
  }
}
