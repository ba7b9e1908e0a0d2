package dev.featherlock.runtime.internal.parking;

import dev.featherlock.runtime.internal.vm.Carriers;
import org.jspecify.annotations.Nullable;

/** Waiters in order of arrival, doubly linked. Its partition's monitor guards it. */
public final class WaiterQueue {
  private @Nullable Waiter head;
  private @Nullable Waiter tail;

  WaiterQueue() {}

  /** Returns the longest waiter that is not marked as {@link Waiter#gone}. */
  public @Nullable Waiter first() {
    Waiter first;
    while ((first = head) != null && first.gone) {
      remove(first);
    }
    return first;
  }

  /** Wakes every waiter, and leaves them in place. */
  public void wakeAll() {
    for (Waiter at = head; at != null; at = at.next) {
      at.wake();
    }
  }

  /**
   * Wakes the first waiter that has not been woken yet. If that is a virtual thread without a
   * carrier, which may not get one, this also wakes the first such waiter that has a carrier. Those
   * on the way that have been woken already are woken again, in case that call overflowed its
   * stack.
   */
  void wakeOneThatCanRun() {
    boolean wokeOne = false;
    for (Waiter at = head; at != null; at = at.next) {
      boolean canRun = Carriers.of(at.thread) != null;
      boolean fresh = !at.woken && !at.gone;
      if (canRun || !wokeOne) {
        at.wake();
      }
      if (fresh && canRun) {
        return;
      }
      wokeOne |= fresh;
    }
  }

  /** Does nothing if the waiter has been removed already. */
  void remove(Waiter waiter) {
    Waiter before = waiter.previous;
    Waiter after = waiter.next;
    if (before == null && head != waiter) {
      return;
    }
    if (before == null) {
      head = after;
    } else {
      before.next = after;
    }
    if (after == null) {
      tail = before;
    } else {
      after.previous = before;
    }
    waiter.previous = null;
    waiter.next = null;
  }

  Waiter add(Waiter waiter) {
    waiter.previous = tail;
    if (tail == null) {
      head = waiter;
    } else {
      tail.next = waiter;
    }
    tail = waiter;
    return waiter;
  }
}
