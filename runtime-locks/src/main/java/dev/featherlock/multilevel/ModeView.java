package dev.featherlock.multilevel;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;

/** One mode of a multi-level lock, as a {@link Lock}. */
record ModeView(MultiLevelLock target, LockMode mode) implements Lock {
  @Override
  public void lock() {
    target.lock(mode);
  }

  @Override
  public void lockInterruptibly() throws InterruptedException {
    target.lockInterruptibly(mode);
  }

  @Override
  public boolean tryLock() {
    return target.tryLock(mode);
  }

  @Override
  public boolean tryLock(long time, TimeUnit unit) throws InterruptedException {
    return target.tryLock(mode, time, unit);
  }

  @Override
  public void unlock() {
    target.unlock(mode);
  }

  @Override
  public Condition newCondition() {
    throw new UnsupportedOperationException("A multi-level lock has no conditions");
  }

  @Override
  public String toString() {
    return mode + " of " + target;
  }
}
