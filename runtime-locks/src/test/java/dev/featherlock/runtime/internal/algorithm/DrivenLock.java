package dev.featherlock.runtime.internal.algorithm;

import dev.featherlock.runtime.internal.metrics.Path;
import dev.featherlock.runtime.internal.parking.Debts;
import dev.featherlock.runtime.internal.storage.Family;
import dev.featherlock.runtime.internal.storage.LockKind;
import dev.featherlock.runtime.internal.vm.Memory;

/** One lock, whose algorithm is called in the order in which the monitor calls it. */
final class DrivenLock {
  final LockAlgorithm algorithm;
  final Object holder;
  final Family family;

  /** A lock whose state is in the side table. */
  DrivenLock(LockAlgorithm algorithm) {
    this(algorithm, new Object());
  }

  private DrivenLock(LockAlgorithm algorithm, Object lock) {
    LockKind kind = LockKind.of(lock.getClass());
    this.algorithm = algorithm;
    this.holder = kind.holder(lock);
    Memory.UNSAFE.putInt(holder, kind.family.mode, Family.TAKEN_OVER);
    this.family = kind.family;
  }

  /** A lock whose holder is the locked object. */
  static DrivenLock inFields(LockAlgorithm algorithm) {
    return new DrivenLock(algorithm, new WithFields());
  }

  /** Returns the {@link Path}. */
  int lock() {
    int path = tryLock();
    if (path != Path.NONE) {
      return path;
    }
    algorithm.acquireContended(holder, family);
    return Path.CONTENDED;
  }

  int tryLock() {
    Debts.settle();
    int path = algorithm.tryFast(holder, family);
    return path != Path.NONE ? path : algorithm.tryAcquire(holder, family);
  }

  /** Locks, runs the body and unlocks, with a token as a site does. Returns the {@link Path}. */
  int holding(Runnable body) {
    long token = algorithm.tryEnter(holder, family);
    int path = token == LockAlgorithm.MISS ? lock() : algorithm.pathOf(token);
    if (token == LockAlgorithm.MISS) {
      boolean counted = path != Path.NESTED || algorithm.countsNesting();
      token = counted ? algorithm.keepIfTakenOver(holder, family, path) : LockAlgorithm.NESTED;
    }
    try {
      body.run();
    } finally {
      if (token != LockAlgorithm.NESTED && !algorithm.tryExit(holder, family, token)) {
        unlock();
      }
    }
    return path;
  }

  void unlock() {
    algorithm.release(holder, family);
  }

  /** Records a debt of the current thread, as code that has overflowed its stack does. */
  void owe(Debts.Retreat retreat) {
    synchronized (Debts.NEXT) {
      Object[] debt = Debts.NEXT[0];
      debt[Debts.LOCK] = holder;
      debt[Debts.RETREAT] = retreat;
      debt[Debts.DEBTOR] = Thread.currentThread();
      Debts.NEXT[0] = (Object[]) debt[Debts.LINK];
    }
  }

  /** Runs the body inside so many acquisitions. */
  void nesting(int depth, Runnable body) {
    holding(depth == 1 ? body : () -> nesting(depth - 1, body));
  }

  /** Locks and unlocks. Returns the {@link Path}. */
  int touch() {
    return holding(() -> {});
  }

  /** Holds the lock until a rival has parked for it, and lets that rival through. */
  void contend() {
    lock();
    Rival<Integer> rival = new Rival<>(this::touch).blocked();
    unlock();
    rival.result();
  }

  int holdCount() {
    return algorithm.holdCount(holder, family);
  }

  long word() {
    return Memory.UNSAFE.getLongVolatile(holder, family.word);
  }

  int flags() {
    return Memory.UNSAFE.getIntVolatile(holder, family.flags);
  }

  @SuppressWarnings({"unused", "IdentifierName"}) // Family finds the fields by name.
  private static final class WithFields {
    long $featherlock$word;
    int $featherlock$flags;
    int $featherlock$mode;
    long $featherlock$last;
  }
}
