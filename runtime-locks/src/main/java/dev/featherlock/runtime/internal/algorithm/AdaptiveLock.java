package dev.featherlock.runtime.internal.algorithm;

import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.FREE;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.SHARED;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.STARVING;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.THREAD;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.WANTED;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.isHeld;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.isReserved;
import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.events.LockListener;
import dev.featherlock.runtime.internal.events.Path;
import dev.featherlock.runtime.internal.events.Transition;
import dev.featherlock.runtime.internal.parking.DeferredUnlocks;
import dev.featherlock.runtime.internal.parking.Partition;
import dev.featherlock.runtime.internal.parking.Waiter;
import dev.featherlock.runtime.internal.policy.WaitingPolicy;
import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.storage.LockedClass;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.OwnerStores;
import dev.featherlock.runtime.internal.vm.Owners;
import dev.featherlock.runtime.internal.vm.Threads;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;

/**
 * The default lock. It is reserved while one thread uses it, and takes one compare-and-swap while
 * several do.
 */
public final class AdaptiveLock extends LockAlgorithm {
  /*
   * AdaptiveWord has the layout. An object that its constructor did not reserve starts with a word
   * of zero, which counts as free and shared.
   *
   *   FREE SHARED  counter  thread       who may write the word, and how
   *    1     1     hints    last holder  anybody, by compare-and-swap
   *    1     0     epoch    owner        the owner by a plain store, if the epoch is the domain's;
   *                                      anybody by compare-and-swap, once it is not and the owner
   *                                      has since been stopped at a safepoint
   *    0    any    any      holder       the holder only
   *
   * The token of an acquisition is the word to put back. So the fast path need not keep the epoch:
   * it stores the bare thread id, and "held by me" is one comparison, which C2 folds away in an
   * inlined inner call. Nesting writes nothing. A domain's epoch is kept with FREE set, so that
   * adding an id to it gives a reserved word.
   *
   * The last holder of a shared lock may reserve it as it acquires it again. A contender that finds
   * a reserved lock held, or expects it to be, sets WANTED, and the owner gives the reservation up
   * as it next leaves. Failing that the contender revokes, which is always in bulk: Revocation ends
   * the epoch of the whole domain, and stops the owner at a safepoint. Owners whose locks nobody
   * wanted renew them with one compare-and-swap each. No plain store can follow a check from before
   * that safepoint (see OwnerStores), so the fast path needs no second look. A token, or a
   * constructor, may store an epoch that has ended; that reservation is merely of no use.
   *
   * The flags change only atomically. WANTED also makes the next release wake the first thread in
   * the queue. No fence orders a release's look at the flags with its store, so it can miss a
   * WANTED that is set at that instant, while the thread that set it still sees the lock held. That
   * thread's first park is short, and it looks again after each one (see Waiter).
   *
   * Newcomers barge, which keeps a hot lock in one cache. Once the first thread in the queue has
   * been passed over for long, it sets STARVING, and the lock is kept for it while it is sure to
   * run.
   *
   * A thread tries tryEnter (a reservation), then tryFast (a shared lock that it held last), then
   * tryAcquire (any free lock), and last acquireContended.
   *
   * When to reserve, and how long to pause, is asked of AdaptiveHints. The protocol is correct
   * whatever that answers, and the model, src/spin/adaptive.pml, treats each answer as a free
   * choice.
   */

  private final LockListener listener;

  AdaptiveLock(LockListener listener) {
    this.listener = listener;
  }

  /** Returns the word that reserves a new object for the current thread, or zero if it may not. */
  @ForceInline
  public static long wordAtAllocation(Domain domain) {
    long id = Threads.currentId();
    long epoch = domain.allocationEpoch;
    return epoch != 0 && !Carriers.monitorWouldPin() && Owners.enrol(id) ? epoch + id : 0;
  }

  /**
   * Serves the owner of a reservation, and a nested entry. This spells out {@link
   * Threads#currentId}, since each inlined frame costs every site some of C2's inlining budget.
   */
  @Override
  @ForceInline
  public long tryEnter(Object record, Domain domain) {
    // This plain load is stale only after an epoch's end or a deferred unlock, and we check both.
    long word = UNSAFE.getLong(record, domain.word);
    if (word == 0) {
      // Most objects on the JVM's monitor leave here.
      return MISS;
    }
    long self = UNSAFE.getLong(Thread.currentThread(), Threads.ID);
    if (word != self) {
      // No acquiring load is needed, because this thread was also the last holder.
      if (OwnerStores.holdInEpoch(record, domain.word, word, self, domain, Domain.EPOCH_OFFSET)) {
        // The mask changes nothing, but lets C2 drop the site's tests of the token.
        return word & Long.MAX_VALUE;
      }
      if ((word & (FREE | THREAD)) != self) {
        return MISS;
      }
    }
    // Once any unlock has been deferred, another thread may be releasing this hold for us.
    return DeferredUnlocks.NEXT[0] == DeferredUnlocks.FIRST ? NESTED : MISS;
  }

  @Override
  @ForceInline
  public boolean tryExit(Object record, Domain domain, long token) {
    // A plain load, as each ordered one costs a site nodes of C2's budget. It may miss WANTED.
    if (UNSAFE.getInt(record, domain.flags) < 0) {
      return false;
    }
    // Pairs with the compare-and-swap in tryAcquire.
    UNSAFE.putLongRelease(record, domain.word, token);
    return true;
  }

  @Override
  @ForceInline
  long tokenOf(Object record, Domain domain, int path) {
    return UNSAFE.getLong(record, domain.word) | FREE;
  }

  @Override
  @ForceInline
  public int pathOf(long token) {
    return token == NESTED ? Path.NESTED : Path.RESERVED;
  }

  /** Serves the last holder of a shared lock, while there is no question of reserving it. */
  @Override
  @ForceInline
  int tryFast(Object record, Domain domain) {
    long word = UNSAFE.getLong(record, domain.word);
    long held = AdaptiveHints.withLongerStreak(word) & ~FREE;
    return (word & (SHARED | FREE | THREAD)) == (SHARED | FREE | Threads.currentId())
            && !AdaptiveHints.isDecisionDue(word)
            && (UNSAFE.getIntOpaque(record, domain.flags) & STARVING) == 0
            && !domain.withdrawn
            // Pairs with the store in release, as in tryAcquire.
            && UNSAFE.compareAndSetLong(record, domain.word, word, held)
        ? Path.ATOMIC
        : Path.NONE;
  }

  @Override
  @ForceInline
  public int tryAcquire(Object record, Domain domain) {
    AdaptiveHints.pauseIfInStep(record, domain);

    clearStarvingIfOver(record, domain);
    return tryAcquire(record, domain, STARVING);
  }

  /** The starving thread may have stopped running, or have overflowed its stack as it left. */
  private static void clearStarvingIfOver(Object record, Domain domain) {
    if ((UNSAFE.getIntOpaque(record, domain.flags) & STARVING) != 0) {
      Partition partition = Partition.of(record);
      synchronized (partition) {
        Waiter first = Blocking.first(record, partition);
        if (first == null || !first.isSureToRun()) {
          UNSAFE.getAndBitwiseAndInt(record, domain.flags, ~STARVING);
        } else if (!first.woken && !isHeld(UNSAFE.getLongOpaque(record, domain.word))) {
          // A release has missed it. Only a thread that has been woken can be found not to answer.
          first.wake();
        }
      }
    }
  }

  /** Makes one attempt. It leaves the lock alone while any of the flags {@code deferTo} is set. */
  @ForceInline
  private int tryAcquire(Object record, Domain domain, int deferTo) {
    // Pairs with the store in release. The flags only steer us, so they need no order.
    long word = UNSAFE.getLongAcquire(record, domain.word);
    int flags = UNSAFE.getIntOpaque(record, domain.flags);
    boolean lastHolder = (word & THREAD) == Threads.currentId();
    boolean revoking = !lastHolder && isReserved(word);
    if (revoking && (isHeld(word) || AdaptiveHints.isContended(flags)) && (flags & WANTED) == 0) {
      // The owner then leaves by release, which ends the reservation without a handshake.
      UNSAFE.getAndBitwiseOrInt(record, domain.flags, WANTED);
      return Path.NONE;
    }
    if (isHeld(word)) {
      return lastHolder ? Path.NESTED : Path.NONE;
    }
    if ((flags & deferTo) != 0) {
      return Path.NONE;
    }
    if (revoking) {
      if (AdaptiveHints.isContended(flags) && AdaptiveHints.awaitGivingUp(record, domain)) {
        return Path.NONE;
      }
      revoke(record, domain, word);
    }
    long token =
        lastHolder || word == 0
            ? tokenForLastHolder(record, domain, word, flags)
            : AdaptiveHints.afterHandOver(record, domain, word, flags);
    // Pairs with the store in release: we see all that earlier holders wrote.
    if (!UNSAFE.compareAndSetLong(record, domain.word, word, token & ~FREE)) {
      return Path.NONE;
    }
    if (revoking) {
      try {
        listener.transition(Transition.REVOCATION, record);
      } catch (VirtualMachineError unreported) {
        // The lock is held, so we must not throw.
      }
    }
    return Path.ATOMIC;
  }

  /**
   * For the last holder, or the first: a word that is reserved for it, or one that stays shared.
   */
  @ForceInline
  private static long tokenForLastHolder(Object record, Domain domain, long word, int flags) {
    long self = Threads.currentId();
    // This load comes first. Whoever ends an epoch in order to keep owners out first withdraws the
    // domain or defers an unlock, so we see that if we see the new epoch.
    long epoch = domain.epoch;
    if (AdaptiveHints.shouldReserve(domain, word, flags)
        && (flags & WANTED) == 0
        && !domain.withdrawn
        && !DeferredUnlocks.exist()
        // This only spares a hand-back the enrolment. The check that counts is keepIfTakenOver.
        && domain.isTakenOver(record)
        && Owners.enrol(self)) {
      AdaptiveHints.noteReservation(domain);
      return epoch | self;
    }
    return AdaptiveHints.afterSameThread(word);
  }

  /** Returns once the owner can no longer act on the reservation in this free word. */
  @DontInline
  private static void revoke(Object record, Domain domain, long word) {
    long epoch = word & ~THREAD;
    if (epoch == domain.epoch) {
      // This comes first, or the owner would simply renew its reservation.
      AdaptiveHints.noteRevocation(record, domain);
      Revocation.endEpoch(domain, epoch);
    }
    Revocation.awaitOwner(domain, word & THREAD);
  }

  @Override
  @DontInline
  void acquireContended(Object record, Domain domain) {
    AdaptiveHints.pauseForContention(record, domain);
    if (tryAcquire(record, domain, STARVING) != Path.NONE || spin(record, domain, STARVING)) {
      return;
    }
    Waiter waiter = Blocking.join(record, this, listener);
    try {
      awaitTurn(record, domain, waiter);
    } finally {
      waiter.gone = true;
      try {
        dequeue(record, domain, waiter);
      } catch (VirtualMachineError stillQueued) {
        // The lock may be held, so we must not throw. The other waiters will look again in time.
      }
    }
  }

  /** Tries with growing pauses, during which the holder keeps the cache line to itself. */
  private boolean spin(Object record, Domain domain, int deferTo) {
    for (int round = 0; Blocking.spin(round); round++) {
      if (tryAcquire(record, domain, deferTo) != Path.NONE) {
        return true;
      }
    }
    return false;
  }

  private void awaitTurn(Object record, Domain domain, Waiter waiter) {
    boolean first = false;
    long firstSince = 0;
    while (true) {
      waiter.rearm();
      int wanted = WANTED;
      if (first) {
        boolean starving = System.nanoTime() - firstSince > WaitingPolicy.STARVATION_NANOS;
        wanted |= starving && waiter.isSureToRun() ? STARVING : 0;
      } else if (isFirst(record, waiter)) {
        first = true;
        firstSince = System.nanoTime();
      } else {
        clearStarvingIfOver(record, domain);
      }
      // A full fence: either the attempt below sees a release, or a later release sees WANTED.
      UNSAFE.getAndBitwiseOrInt(record, domain.flags, wanted);
      int deferTo = first ? 0 : STARVING;
      if (tryAcquire(record, domain, deferTo) != Path.NONE) {
        return;
      }
      waiter.parkForLock(holderId(record, domain));
      if (waiter.woken && (tryAcquire(record, domain, 0) != Path.NONE || spin(record, domain, 0))) {
        return;
      }
    }
  }

  private static boolean isFirst(Object record, Waiter waiter) {
    Partition partition = Partition.holding(waiter);
    synchronized (partition) {
      return Blocking.first(record, partition) == waiter;
    }
  }

  /** Leaves the queue, and passes the request for a wake-up on to the threads still in it. */
  private void dequeue(Object record, Domain domain, Waiter waiter) {
    synchronized (Partition.holding(waiter)) {
      // These are atomic only to keep the other flags. The partition orders them with a join.
      if (Blocking.leave(record, waiter, listener)) {
        UNSAFE.getAndBitwiseAndInt(record, domain.flags, ~STARVING);
        UNSAFE.getAndBitwiseOrInt(record, domain.flags, WANTED);
      } else {
        UNSAFE.getAndBitwiseAndInt(record, domain.flags, ~(WANTED | STARVING));
      }
    }
  }

  /** Leaves the lock shared, with its hints cleared: others wait for it, or its holder will. */
  @Override
  public void release(Object record, Domain domain) {
    long last = UNSAFE.getLong(record, domain.word) & THREAD;
    long free = domain.modeOf(record) < Domain.TAKEN_OVER ? 0 : SHARED | FREE | last;
    // Pairs with the compare-and-swap in tryAcquire.
    UNSAFE.putLongRelease(record, domain.word, free);
    try {
      // A plain load, as the compilers keep it below the store. It may miss WANTED.
      if ((UNSAFE.getInt(record, domain.flags) & WANTED) != 0) {
        wakeFirst(record, domain);
      }
    } catch (VirtualMachineError notWoken) {
      // The lock is released, so we must not throw. The waiter will look again in time.
    }
  }

  @DontInline
  private static void wakeFirst(Object record, Domain domain) {
    // This comes before the wake-up, so that it cannot undo the next request in awaitTurn.
    UNSAFE.getAndBitwiseAndInt(record, domain.flags, ~WANTED);
    Blocking.wakeFirst(record);
  }

  @Override
  public long holderId(Object record, Domain domain) {
    // Opaque, so that a caller that polls sees changes. It needs no order.
    long word = UNSAFE.getLongOpaque(record, domain.word);
    return isHeld(word) ? word & THREAD : 0;
  }

  @Override
  @ForceInline
  public int holdCount(Object record, Domain domain) {
    // This needs no order. Only this thread writes its id without FREE, and the caller has drained
    // the deferred unlocks.
    long word = UNSAFE.getLongOpaque(record, domain.word);
    return (word & (FREE | THREAD)) == Threads.currentId() ? 1 : 0;
  }

  @Override
  @ForceInline
  public boolean countsNesting() {
    return false;
  }

  /**
   * Only the owner of a reservation enters without looking for deferred unlocks. This ends every
   * reservation, and no new one is made while an unlock is pending.
   */
  @Override
  public void closeFastPath(Object record) {
    Domain domain = LockedClass.ofRecord(record).domain;
    Revocation.endEpoch(domain, domain.epoch);
  }
}
