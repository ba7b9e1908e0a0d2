package dev.featherlock.stress.multilevel;

import dev.featherlock.multilevel.LockMode;
import dev.featherlock.multilevel.MultiLevelLock;
import org.openjdk.jcstress.infra.results.II_Result;

/**
 * Two plain fields under a tree of three locks. All ledgers of a JVM share the root, so that the
 * actors use the tree for long enough to be given lanes; each has a branch and account of its own.
 */
final class Ledger {
  private static final MultiLevelLock BANK = new MultiLevelLock();

  final MultiLevelLock branch = new MultiLevelLock(BANK);
  final MultiLevelLock account = new MultiLevelLock(branch);
  private int first;
  private int second;

  void write(MultiLevelLock lock) {
    lock.lock(LockMode.X);
    increment();
    lock.unlock(LockMode.X);
  }

  void read(MultiLevelLock lock, II_Result result) {
    lock.lock(LockMode.S);
    copyTo(result);
    lock.unlock(LockMode.S);
  }

  void increment() {
    first++;
    second++;
  }

  void copyTo(II_Result result) {
    result.r1 = first;
    result.r2 = second;
  }
}
