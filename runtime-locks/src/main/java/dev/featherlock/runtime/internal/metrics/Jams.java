package dev.featherlock.runtime.internal.metrics;

import dev.featherlock.runtime.internal.metrics.Jam.Wait;
import dev.featherlock.runtime.internal.snapshot.Blocked;
import dev.featherlock.runtime.internal.vm.StackRoom;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * The {@link Jam}s of the moment. Only threads that wait, and those that they wait for, come here.
 */
public final class Jams {
  private static final Stripe[] STRIPES = new Stripe[128];
  private static final AtomicInteger OPEN = new AtomicInteger();

  static {
    for (int i = 0; i < STRIPES.length; i++) {
      STRIPES[i] = new Stripe();
    }
  }

  private static final class Stripe {
    @Nullable Jam first;

    @Nullable Jam find(Object lock) {
      Jam jam = first;
      while (jam != null && jam.lock != lock) {
        jam = jam.next;
      }
      return jam;
    }

    void remove(Jam jam) {
      if (first == jam) {
        first = jam.next;
      }
      for (Jam before = first; before != null; before = before.next) {
        before.next = before.next == jam ? jam.next : before.next;
      }
    }
  }

  private Jams() {}

  /** The current thread begins to wait, in the given jam unless its lock has one. */
  static Wait join(Jam fresh, Tally tally, long sinceNanos, boolean timed) {
    // A wait that began and could not end would show as a stall for ever.
    StackRoom.require();
    Stripe stripe = stripeOf(fresh.hash);
    synchronized (stripe) {
      Jam open = stripe.find(fresh.lock);
      Wait wait = new Wait(open != null ? open : fresh, tally, sinceNanos, timed);
      if (open == null) {
        fresh.next = stripe.first;
        stripe.first = fresh;
        OPEN.incrementAndGet();
      }
      if (wait.jam.source.getClass() != fresh.getClass()) {
        wait.jam.source = fresh;
      }
      wait.jam.add(wait, System.nanoTime());
      return wait;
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
    long now;
    try {
      previous = jam.source.holdingPlace();
    } finally {
      now = remove(wait, acquired, previous);
    }
    return now - wait.sinceNanos;
  }

  private static long remove(Wait wait, boolean acquired, @Nullable Tally previous) {
    Jam jam = wait.jam;
    Stripe stripe = stripeOf(jam.hash);
    synchronized (stripe) {
      long now = System.nanoTime();
      jam.remove(wait, now);
      if (jam.isEmpty()) {
        stripe.remove(jam);
        OPEN.decrementAndGet();
      }
      Tally payer = previous != null || !acquired ? previous : jam.lastPayer;
      if (payer != null) {
        jam.settle(payer, now);
      }
      return now;
    }
  }

  /** The lock's jam, if it has one. An object is given a hash only while some lock has one. */
  static @Nullable Jam of(Object lock) {
    return OPEN.get() == 0 ? null : of(lock, System.identityHashCode(lock));
  }

  static @Nullable Jam of(Object lock, int hash) {
    return stripeOf(hash).find(lock);
  }

  /** The current thread, at this place, is about to let go of a lock that has a jam. */
  static void pay(Jam jam, Tally place) {
    long unsighted;
    synchronized (stripeOf(jam.hash)) {
      unsighted = jam.settle(place, System.nanoTime());
    }
    Samples.offer(place, true, unsighted);
  }

  /** Every thread that is in a jam. */
  public static List<Blocked> blocked() {
    List<Blocked> all = new ArrayList<>();
    for (int i = 0; i < STRIPES.length && OPEN.get() > 0; i++) {
      synchronized (STRIPES[i]) {
        for (Jam jam = STRIPES[i].first; jam != null; jam = jam.next) {
          jam.list(all);
        }
      }
    }
    return all;
  }

  /** Takes word of the stack of the thread that someone waits for, if it still holds that lock. */
  public static void sight(Blocked waiter, StackTraceElement[] holdersStack) {
    Stripe stripe = stripeOf(waiter.lockHash());
    synchronized (stripe) {
      for (Jam jam = stripe.first; jam != null; jam = jam.next) {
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
