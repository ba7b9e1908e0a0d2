package dev.featherlock.runtime.internal.metrics;

import dev.featherlock.runtime.internal.metrics.Jam.Wait;
import dev.featherlock.runtime.internal.snapshot.Blocked;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.StackRoom;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * The {@link Jam}s of the moment. Only threads that wait, and those that they wait for, come here.
 * To join, to leave and to sample take constant time, however many threads wait.
 */
public final class Jams {
  private static final Stripe[] STRIPES = new Stripe[1 << Stripe.BITS];
  private static final AtomicInteger OPEN = new AtomicInteger();

  static {
    for (int i = 0; i < STRIPES.length; i++) {
      STRIPES[i] = new Stripe();
    }
  }

  private Jams() {}

  /** The current thread begins to wait, in the given jam unless its lock has one. */
  static Wait join(Jam fresh, Tally tally, long sinceNanos, boolean timed) {
    // A wait that began and could not end would show as a stall for ever.
    StackRoom.require();
    Stripe stripe = stripeOf(fresh.hash);
    Carriers.pin();
    try {
      synchronized (stripe) {
        Jam open = stripe.find(fresh.lock, fresh.hash);
        Wait wait = new Wait(open != null ? open : fresh, tally, sinceNanos, timed);
        if (open == null) {
          stripe.add(fresh);
          OPEN.incrementAndGet();
        }
        if (wait.jam.source.getClass() != fresh.getClass()) {
          wait.jam.source = fresh;
        }
        stripe.add(wait);
        wait.jam.add(wait, System.nanoTime());
        return wait;
      }
    } finally {
      Carriers.unpin();
    }
  }

  /**
   * Ends a wait, and returns how long it was.
   *
   * @param acquired whether the thread has the lock, and has not yet recorded itself as its holder
   */
  static long leave(Wait wait, boolean acquired) {
    Jam jam = wait.jam;
    Tally previous = null;
    try {
      previous = jam.source.holdingPlace();
    } catch (VirtualMachineError uncharged) {
      Shortage.caught = uncharged;
    }
    Carriers.pin();
    try {
      return remove(wait, acquired, previous) - wait.sinceNanos;
    } finally {
      Carriers.unpin();
    }
  }

  private static long remove(Wait wait, boolean acquired, @Nullable Tally previous) {
    Jam jam = wait.jam;
    Stripe stripe = stripeOf(jam.hash);
    synchronized (stripe) {
      long now = System.nanoTime();
      jam.remove(wait, now);
      stripe.remove(wait);
      if (jam.isEmpty()) {
        stripe.remove(jam);
        OPEN.decrementAndGet();
      }
      Tally payer = previous != null || !acquired ? previous : jam.lastPayer;
      if (payer != null) {
        settleIfPossible(jam, payer, now);
      }
      return now;
    }
  }

  private static void settleIfPossible(Jam jam, Tally payer, long now) {
    try {
      jam.settle(payer, now);
    } catch (VirtualMachineError uncharged) {
      Shortage.caught = uncharged;
    }
  }

  /** The lock's jam, if it has one. An object is given a hash only while some lock has one. */
  static @Nullable Jam of(Object lock) {
    return OPEN.get() == 0 ? null : of(lock, System.identityHashCode(lock));
  }

  static @Nullable Jam of(Object lock, int hash) {
    return stripeOf(hash).find(lock, hash);
  }

  /** The current thread, at this place, is about to let go of a lock that has a jam. */
  static void pay(Jam jam, Tally place) {
    long unsighted;
    Carriers.pin();
    try {
      synchronized (stripeOf(jam.hash)) {
        unsighted = jam.settle(place, System.nanoTime());
      }
    } finally {
      Carriers.unpin();
    }
    Samples.offer(place, true, unsighted);
  }

  /** Every thread that is in a jam. This takes time in proportion to them. */
  public static List<Blocked> blocked() {
    List<Blocked> all = new ArrayList<>();
    for (int i = 0; i < STRIPES.length && OPEN.get() > 0; i++) {
      synchronized (STRIPES[i]) {
        STRIPES[i].list(all);
      }
    }
    return all;
  }

  /** The ids of the platform threads among them. */
  public static Set<Long> platformThreads() {
    Set<Long> ids = new HashSet<>();
    for (int i = 0; i < STRIPES.length && OPEN.get() > 0; i++) {
      synchronized (STRIPES[i]) {
        STRIPES[i].listPlatformThreads(ids);
      }
    }
    return ids;
  }

  /** The longest waiter of each of at most so many jams, which are chosen at random. */
  public static List<Blocked> sample(int jams, Random random) {
    List<Blocked> some = new ArrayList<>();
    // An odd step visits every stripe once.
    int step = random.nextInt() | 1;
    int start = random.nextInt();
    for (int i = 0; i < STRIPES.length && some.size() < jams && OPEN.get() > 0; i++) {
      Stripe stripe = stripeOf(start + i * step);
      if (!stripe.isEmpty()) {
        synchronized (stripe) {
          Jam jam = stripe.pick(random.nextInt());
          if (jam != null) {
            jam.listOldest(some);
          }
        }
      }
    }
    return some;
  }

  /** Takes word of the stack of the thread that someone waits for, if it still holds that lock. */
  public static void sight(Blocked waiter, StackTraceElement[] holdersStack) {
    Stripe stripe = stripeOf(waiter.lockHash());
    synchronized (stripe) {
      for (Jam jam = stripe.chainOf(waiter.lockHash()); jam != null; jam = jam.next) {
        if (jam.hash == waiter.lockHash() && jam.source.holderId() == waiter.holderId()) {
          jam.sight(holdersStack, System.nanoTime());
        }
      }
    }
  }

  private static Stripe stripeOf(int hash) {
    return STRIPES[hash & (STRIPES.length - 1)];
  }
}
