package dev.featherlock.runtime.internal.algorithm;

import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.COUNTER;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.FREE;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.LONGEST_STREAK;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.ONE;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.OUT;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.SETBACKS;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.SHARED;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.STARVING;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.THREAD;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.WAITS;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.WANTED;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.isHeld;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.isReserved;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.shared;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.streakOf;
import static dev.featherlock.runtime.internal.algorithm.AdaptiveWord.strikesOf;
import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.metrics.Meter;
import dev.featherlock.runtime.internal.metrics.Path;
import dev.featherlock.runtime.internal.parking.Debts;
import dev.featherlock.runtime.internal.parking.Partition;
import dev.featherlock.runtime.internal.parking.Waiter;
import dev.featherlock.runtime.internal.storage.Family;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.OwnerStores;
import dev.featherlock.runtime.internal.vm.Owners;
import dev.featherlock.runtime.internal.vm.Threads;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;

/** The default: reserved while one thread uses it, one compare-and-swap while several do. */
final class AdaptiveLock extends LockAlgorithm {
  /*
   * AdaptiveWord has the layout. An object that was not born reserved starts with a word of zero,
   * which counts as free and shared.
   *
   *   FREE SHARED  counter  thread       who may write the word, and how
   *    1     1     record   last holder  anybody, by compare-and-swap
   *    1     0     epoch    owner        the owner by a plain store, if the epoch is the family's;
   *                                      anybody by compare-and-swap, once it is not and the owner
   *                                      has since been stopped at a safepoint
   *    0    any    any      holder       the holder only
   *
   * A token is the word to put back. So the fast path need not keep the epoch: it stores the bare
   * thread id, and "held by me" is one comparison, which C2 folds away in an inlined inner call.
   * Nesting writes nothing. A family's epoch is kept with FREE set, ready to add an id to.
   *
   * An object is born reserved for the thread that makes it, while that pays for its family (see
   * Reservations). Otherwise a streak of acquisitions by one thread earns a reservation, so a lock
   * that moves to another thread for good is reserved again. One that earns none goes back to the JVM
   * (see Sharing).
   *
   * A rival that finds a reserved lock held, or known to be contended, sets WANTED, and the owner
   * gives the reservation up as it next leaves. Failing that it must revoke, which is always in bulk:
   * it ends the epoch of the whole family, and shakes hands with each owner at most once per epoch.
   * Owners whose locks nobody wanted renew them with one compare-and-swap each. No plain store can
   * follow a check from before the handshake (see OwnerStores), so the fast path
   * needs no second look. A token, or a birth, may store an epoch that has ended; that reservation is
   * merely of no use.
   *
   * The flags change only atomically. WANTED also has the next release wake the first in the queue.
   * No fence orders a release's look at the flags with its store, so it can miss a WANTED that is
   * set at that instant, while the thread that set it still sees it held. That thread's naps are short
   * at first, and it looks again after each.
   *
   * Newcomers barge, which keeps a hot lock in one cache. Once the first in the queue has been passed
   * over for a millisecond it sets STARVING, and the lock is kept for it, for as long as it is sure to
   * run.
   *
   * The model is src/spin/adaptive.pml.
   */

  /** How often a rival gives way to an owner that it has asked, before it revokes. */
  private static final int YIELDS_TO_OWNER = 32;

  private static final long STARVATION_NANOS = 1_000_000;

  private static final Reservations RESERVATIONS = new Reservations(ONE, COUNTER | FREE);

  private final Transitions transitions;

  AdaptiveLock(Transitions transitions) {
    this.transitions = transitions;
  }

  /**
   * This spells out {@link Threads#currentId}, since each inlined frame costs every site some of
   * C2's budget.
   */
  @Override
  @ForceInline
  public long tryEnter(Object holder, Family family) {
    // Plain. It can be stale only if a rival has ended the epoch or paid a debt, and we check both.
    long word = UNSAFE.getLong(holder, family.word);
    if (word == 0) {
      // Most objects on the JVM's monitor leave here.
      return MISS;
    }
    long self = UNSAFE.getLong(Thread.currentThread(), Threads.ID);
    if (word != self) {
      // No acquire is needed: this thread was also the last holder.
      if (OwnerStores.holdInEpoch(holder, family.word, word, self, family, Family.EPOCH_OFFSET)) {

        // The mask changes nothing, but lets C2 drop the site's tests of the token.
        return word & Long.MAX_VALUE;
      }
      if ((word & (FREE | THREAD)) != self) {
        return MISS;
      }
    }
    // Once there has been a debt, this may be a hold of ours that somebody is releasing.
    return Debts.NEXT[0] == Debts.FIRST ? NESTED : MISS;
  }

  @Override
  @ForceInline
  public boolean tryExit(Object holder, Family family, long token) {
    // Plain, as each ordered access costs a site nodes of C2's budget. See the overview for a miss.
    if (UNSAFE.getInt(holder, family.flags) < 0) {
      return false;
    }
    // Pairs with the compare-and-swap in tryAcquire.
    UNSAFE.putLongRelease(holder, family.word, token);
    return true;
  }

  @Override
  @ForceInline
  long tokenOf(Object holder, Family family, int path) {
    return UNSAFE.getLong(holder, family.word) | FREE;
  }

  @Override
  @ForceInline
  public int pathOf(long token) {
    return token == NESTED ? Path.NESTED : Path.RESERVED;
  }

  @Override
  @ForceInline
  public long wordAtBirth(Family family) {
    long id = Threads.currentId();
    long epoch = family.birthEpoch;
    return epoch != 0 && !Carriers.monitorWouldPin() && Owners.enrol(id) ? epoch + id : 0;
  }

  @Override
  @ForceInline
  public long tryEnterSlowly(Object holder, Family family) {
    return tryChecked(holder, family);
  }

  /** Lengthens a streak, between the points at which {@link #continued} has something to decide. */
  @Override
  @ForceInline
  int tryFast(Object holder, Family family) {
    long word = UNSAFE.getLong(holder, family.word);
    long next = (word + ONE) & ~FREE;
    return (word & (SHARED | FREE | THREAD)) == (SHARED | FREE | Threads.currentId())
            && !Reservations.isMilestone(streakOf(word) + 1)
            && (UNSAFE.getIntOpaque(holder, family.flags) & STARVING) == 0
            && !family.withdrawn
            // Pairs with the store in release, as in tryAcquire.
            && UNSAFE.compareAndSetLong(holder, family.word, word, next)
        ? Path.ATOMIC
        : Path.NONE;
  }

  @Override
  @ForceInline
  public int tryAcquire(Object holder, Family family) {
    Sharing.standBackNowAndThen(holder, family);
    forgetStarvationIfOver(holder, family);
    return tryAcquire(holder, family, STARVING);
  }

  /** The starving thread may have stopped running, or have overflowed its stack as it left. */
  private static void forgetStarvationIfOver(Object holder, Family family) {
    if ((UNSAFE.getIntOpaque(holder, family.flags) & STARVING) != 0) {
      Partition partition = Partition.of(holder);
      synchronized (partition) {
        Waiter first = Blocking.first(holder, partition);
        if (first == null || !first.isSureToRun()) {
          UNSAFE.getAndBitwiseAndInt(holder, family.flags, ~STARVING);
        } else if (!first.woken && !isHeld(UNSAFE.getLongOpaque(holder, family.word))) {
          // A release has missed it. Only a thread that has been woken can be found not to answer.
          first.wake();
        }
      }
    }
  }

  /** The lock is left alone while any of the flags {@code deferTo} is set. */
  @ForceInline
  private static int tryAcquire(Object holder, Family family, int deferTo) {
    // Pairs with the store in release. The flags only steer us, so they need no order.
    long word = UNSAFE.getLongAcquire(holder, family.word);
    int flags = UNSAFE.getIntOpaque(holder, family.flags);
    boolean lastHolder = (word & THREAD) == Threads.currentId();
    boolean revoking = !lastHolder && isReserved(word);
    if (revoking && (isHeld(word) || (flags & WAITS) != 0) && (flags & WANTED) == 0) {
      // The owner then leaves by release, which ends the reservation with no handshake.
      UNSAFE.getAndBitwiseOrInt(holder, family.flags, WANTED);
      return Path.NONE;
    }
    if (isHeld(word)) {
      return lastHolder ? Path.NESTED : Path.NONE;
    }
    if ((flags & deferTo) != 0) {
      return Path.NONE;
    }
    if (revoking) {
      if ((flags & WAITS) != 0 && isGivenUpSoon(holder, family)) {
        return Path.NONE;
      }
      revoke(holder, family, word);
    }
    long next =
        lastHolder || word == 0
            ? continued(holder, word, flags, family)
            : handedOver(holder, word, flags, family);
    // Pairs with the store in release: we see all that earlier holders wrote.
    if (!UNSAFE.compareAndSetLong(holder, family.word, word, next & ~FREE)) {
      return Path.NONE;
    }
    if (Meter.ENABLED && revoking) {
      try {
        Meter.INSTANCE.revoked(holder);
      } catch (VirtualMachineError uncounted) {
        // The lock is held, so we must not throw.
      }
    }
    return Path.ATOMIC;
  }

  /** The word for one more acquisition by the last holder: a longer streak, or a reservation. */
  @ForceInline
  private static long continued(Object holder, long word, int flags, Family family) {
    long self = Threads.currentId();
    int streak = (streakOf(word) + 1) & LONGEST_STREAK;
    // First: a family is marked as withdrawn before its epoch ends.
    long epoch = family.epoch;
    if (RESERVATIONS.isEarned(family, streak, flags & SETBACKS)
        && (flags & WANTED) == 0
        && !family.withdrawn
        // Spares a hand-back the enrolment. The check that counts is keepIfTakenOver.
        && family.isTakenOver(holder)
        && Owners.enrol(self)) {
      RESERVATIONS.noteEarned(family);
      return epoch | self;
    }
    int strikes = streak == 0 ? Sharing.strikesAfter(holder, family, word, 0) : strikesOf(word);
    return shared(strikes, streak, self);
  }

  /** The word for an acquisition by another thread than the last holder. */
  @ForceInline
  private static long handedOver(Object holder, long word, int flags, Family family) {
    int more = (flags & WAITS) != 0 ? 1 : RESERVATIONS.noteHandOver(family);
    return shared(Sharing.strikesAfter(holder, family, word, more), 0, Threads.currentId());
  }

  /** The owner may need this very processor in order to answer. */
  @DontInline
  private static boolean isGivenUpSoon(Object holder, Family family) {
    for (int i = 0; i < YIELDS_TO_OWNER; i++) {
      Carriers.giveWay();
      if (UNSAFE.getIntOpaque(holder, family.flags) >= 0) {
        return true;
      }
    }
    return false;
  }

  /** Returns once the owner can no longer act on the reservation in this free word. */
  @DontInline
  private static void revoke(Object holder, Family family, long word) {
    long epoch = word & ~THREAD;
    if (epoch == family.epoch) {
      // First the setback, or the owner would simply renew its reservation.
      Sharing.noteSetback(holder, family);
      RESERVATIONS.endEpoch(family, epoch);
    }
    RESERVATIONS.awaitOwner(family, word & THREAD);
  }

  @Override
  @DontInline
  public void acquireContended(Object holder, Family family) {
    Sharing.standBack(holder, family);
    if (tryAcquire(holder, family, STARVING) != Path.NONE || spin(holder, family, STARVING)) {
      return;
    }
    Waiter waiter = Blocking.join(holder, this, transitions);
    try {
      awaitTurn(holder, family, waiter);
    } finally {
      waiter.gone = true;
      try {
        dequeue(holder, family, waiter);
      } catch (VirtualMachineError untidy) {
        // The lock may be held, so we must not throw. The others' naps make up for it.
      }
    }
  }

  /** Tries with growing pauses, during which the holder keeps the cache line to itself. */
  private static boolean spin(Object holder, Family family, int deferTo) {
    for (int round = 0; Blocking.spin(round); round++) {
      if (tryAcquire(holder, family, deferTo) != Path.NONE) {
        return true;
      }
    }
    return false;
  }

  private void awaitTurn(Object holder, Family family, Waiter waiter) {
    boolean first = false;
    long firstSince = 0;
    while (true) {
      waiter.rearm();
      int wanted = WANTED;
      if (first) {
        boolean starving = System.nanoTime() - firstSince > STARVATION_NANOS;
        wanted |= starving && waiter.isSureToRun() ? STARVING : 0;
      } else if (isFirst(holder, waiter)) {
        first = true;
        firstSince = System.nanoTime();
      } else {
        forgetStarvationIfOver(holder, family);
      }
      // A full fence: either the attempt below sees a release, or a later release sees WANTED.
      UNSAFE.getAndBitwiseOrInt(holder, family.flags, wanted);
      int deferTo = first ? 0 : STARVING;
      if (tryAcquire(holder, family, deferTo) != Path.NONE) {
        return;
      }
      waiter.parkForLock(ownerId(holder, family));
      if (waiter.woken && (tryAcquire(holder, family, 0) != Path.NONE || spin(holder, family, 0))) {
        return;
      }
    }
  }

  private static boolean isFirst(Object holder, Waiter waiter) {
    Partition partition = Partition.holding(waiter);
    synchronized (partition) {
      return Blocking.first(holder, partition) == waiter;
    }
  }

  /** Leaves the queue, and passes the request for a wake-up on to those still in it. */
  private void dequeue(Object holder, Family family, Waiter waiter) {
    synchronized (Partition.holding(waiter)) {
      // Atomic only to keep the other flags. The partition's monitor orders these with a join.
      if (Blocking.leave(holder, waiter, transitions)) {
        UNSAFE.getAndBitwiseAndInt(holder, family.flags, ~STARVING);
        UNSAFE.getAndBitwiseOrInt(holder, family.flags, WANTED);
      } else {
        UNSAFE.getAndBitwiseAndInt(holder, family.flags, ~(WANTED | STARVING));
      }
    }
  }

  /** Leaves the lock shared, with a clean record: others wait for it, or its holder is about to. */
  @Override
  public void release(Object holder, Family family) {
    long last = UNSAFE.getLong(holder, family.word) & THREAD;
    long free = family.modeOf(holder) < Family.TAKEN_OVER ? 0 : shared(0, 0, last);
    // Pairs with the compare-and-swap in tryAcquire.
    UNSAFE.putLongRelease(holder, family.word, free);
    try {
      // Plain, as the compilers keep it below the store. See the overview for the missing fence.
      if ((UNSAFE.getInt(holder, family.flags) & WANTED) != 0) {
        wakeFirst(holder, family);
      }
    } catch (VirtualMachineError unwoken) {
      // The lock is released, so we must not throw. The waiter's nap makes up for it.
    }
  }

  @DontInline
  private static void wakeFirst(Object holder, Family family) {
    // Before the wake-up, so that it cannot undo the next request in awaitTurn.
    UNSAFE.getAndBitwiseAndInt(holder, family.flags, ~WANTED);
    Blocking.wakeFirst(holder);
  }

  @Override
  public long ownerId(Object holder, Family family) {
    // Opaque, so that a caller that polls sees changes. It needs no order.
    long word = UNSAFE.getLongOpaque(holder, family.word);
    return isHeld(word) ? word & THREAD : 0;
  }

  @Override
  @ForceInline
  public int holdCount(Object holder, Family family) {
    // No order: only this thread writes its id without FREE, and callers have settled the debts.
    long word = UNSAFE.getLongOpaque(holder, family.word);
    return (word & (FREE | THREAD)) == Threads.currentId() ? 1 : 0;
  }

  @Override
  @ForceInline
  public boolean countsNesting() {
    return false;
  }

  @Override
  @ForceInline
  public boolean entersOnlyAgain() {
    return true;
  }

  @Override
  public boolean welcomes(Family family) {
    return Reservations.welcomes(family);
  }

  @Override
  @ForceInline
  public boolean isLosing(Object holder, Family family) {
    return strikesOf(UNSAFE.getLong(holder, family.word)) == OUT;
  }

  @Override
  public void handedBack(Family family) {
    RESERVATIONS.noteHandBack(family);
  }

  @Override
  public void endReservations(Family family) {
    RESERVATIONS.endEpoch(family, family.epoch);
  }
}
