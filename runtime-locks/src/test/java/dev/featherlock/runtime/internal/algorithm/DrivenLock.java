package dev.featherlock.runtime.internal.algorithm;

import dev.featherlock.runtime.internal.events.Path;
import dev.featherlock.runtime.internal.parking.DeferredUnlocks;
import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.storage.LockedClass;
import dev.featherlock.runtime.internal.vm.Memory;

/** One lock, whose algorithm is called in the order in which the monitor calls it. */
final class DrivenLock {
  final LockAlgorithm algorithm;
  final Object record;
  final Domain domain;

  /** A lock whose state is in the side table. */
  DrivenLock(LockAlgorithm algorithm) {
    this(algorithm, new Object());
  }

  private DrivenLock(LockAlgorithm algorithm, Object lock) {
    LockedClass lockedClass = LockedClass.of(lock.getClass());
    this.algorithm = algorithm;
    this.record = lockedClass.recordOf(lock);
    Memory.UNSAFE.putInt(record, lockedClass.domain.mode, Domain.TAKEN_OVER);
    this.domain = lockedClass.domain;
  }

  /** Returns a lock whose lock record is the locked object itself. */
  static DrivenLock inFields(LockAlgorithm algorithm) {
    return new DrivenLock(algorithm, new WithFields());
  }

  /** Returns the {@link Path}. */
  int lock() {
    int path = tryLock();
    if (path != Path.NONE) {
      return path;
    }
    algorithm.acquireContended(record, domain);
    return Path.CONTENDED;
  }

  int tryLock() {
    DeferredUnlocks.drain();
    int path = algorithm.tryFast(record, domain);
    return path != Path.NONE ? path : algorithm.tryAcquire(record, domain);
  }

  /** Locks, runs the body and unlocks, with a token as a site does. Returns the {@link Path}. */
  int holding(Runnable body) {
    long token = algorithm.tryEnter(record, domain);
    int path = token == LockAlgorithm.MISS ? lock() : algorithm.pathOf(token);
    if (token == LockAlgorithm.MISS) {
      boolean counted = path != Path.NESTED || algorithm.countsNesting();
      token = counted ? algorithm.keepIfTakenOver(record, domain, path) : LockAlgorithm.NESTED;
    }
    try {
      body.run();
    } finally {
      if (token != LockAlgorithm.NESTED && !algorithm.tryExit(record, domain, token)) {
        unlock();
      }
    }
    return path;
  }

  void unlock() {
    algorithm.release(record, domain);
  }

  /**
   * Records a deferred unlock of the current thread, as code that has overflowed its stack does.
   */
  void deferRollback(DeferredUnlocks.Rollback rollback) {
    synchronized (DeferredUnlocks.NEXT) {
      Object[] unlock = DeferredUnlocks.NEXT[0];
      unlock[DeferredUnlocks.LOCK] = record;
      unlock[DeferredUnlocks.ROLLBACK] = rollback;
      unlock[DeferredUnlocks.THREAD] = Thread.currentThread();
      DeferredUnlocks.NEXT[0] = (Object[]) unlock[DeferredUnlocks.LINK];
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

  /** Holds the lock until a contender has parked for it, and lets that contender through. */
  void contend() {
    lock();
    Contender<Integer> contender = new Contender<>(this::touch).blocked();
    unlock();
    contender.result();
  }

  int holdCount() {
    return algorithm.holdCount(record, domain);
  }

  long word() {
    return Memory.UNSAFE.getLongVolatile(record, domain.word);
  }

  int flags() {
    return Memory.UNSAFE.getIntVolatile(record, domain.flags);
  }

  @SuppressWarnings({"unused", "IdentifierName"}) // Domain finds the fields by name.
  private static final class WithFields {
    long $featherlock$word;
    int $featherlock$flags;
    int $featherlock$mode;
    long $featherlock$last;
  }
}
