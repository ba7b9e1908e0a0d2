package dev.featherlock.multilevel;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * The fast path: a thread's only hold, kept where other threads can see it. Naming a node here
 * stands for the intention on each of its ancestors, whose words are read but never written.
 *
 * <pre>
 *   locking below                      locking an ancestor in S, SIX or X
 *   1. name the node in the lane       1. CAS the ancestor's word
 *   2. CAS the node's word             2. read the tree's lanes
 *   3. read the ancestors' words
 * </pre>
 *
 * Each side writes before it reads, so at least one sees the other, and backs out. The CAS that the
 * node needs anyway is the fence between steps 1 and 3: it cannot pass the store before it, and the
 * volatile reads cannot pass it. Leaving has the same shape: clear the lane, CAS the node, read the
 * ancestors for SIGNAL; a waiter sets SIGNAL and then reads the lanes.
 */
@SuppressWarnings("EnumOrdinal") // An int is stored without a garbage collector's barrier.
final class Lane extends Padding {
  private static final LockMode[] MODES = LockMode.values();
  private static final VarHandle NODE;
  private static final VarHandle MODE;

  static {
    try {
      MethodHandles.Lookup lookup = MethodHandles.lookup();
      NODE = lookup.findVarHandle(Lane.class, "node", Node.class);
      MODE = lookup.findVarHandle(Lane.class, "mode", int.class);
    } catch (ReflectiveOperationException e) {
      throw new ExceptionInInitializerError(e);
    }
  }

  private @Nullable Node node;
  private int mode;

  /** Weak, so that a tree keeps no thread alive. */
  private final WeakReference<ThreadHolds> owner;

  Lane(ThreadHolds owner) {
    this.owner = new WeakReference<>(owner);
  }

  /** Tries to lock {@code target} for the owner, which holds nothing. */
  boolean tryEnter(Node target, LockMode wanted) {
    return target.admitsLane(wanted.intention().conflicts) && tryEnterAdmitted(target, wanted);
  }

  /** Steps 1 to 3. The look before them only spares work, and may be stale by now. */
  boolean tryEnterAdmitted(Node target, LockMode wanted) {
    long conflicts = wanted.intention().conflicts;
    // Both stores pair with the reads in intentionOn.
    MODE.setRelease(this, wanted.ordinal());
    NODE.setRelease(this, target);
    if (!target.tryClaim(wanted)) {
      withdraw(target);
      return false;
    }
    if (target.admitsLane(conflicts) && target.confirm(wanted, wanted.units)) {
      return true;
    }
    exit(target, wanted);
    return false;
  }

  /** For the owner only. */
  boolean holds(Node target, LockMode held) {
    return node == target && mode == held.ordinal();
  }

  /** For the owner only. */
  @Nullable Node node() {
    return node;
  }

  /** For the owner only. */
  LockMode mode() {
    return MODES[mode];
  }

  void exit(Node target, LockMode held) {
    clear();
    target.releaseUnits(held.units);
    target.signalAncestors();
  }

  private void withdraw(Node target) {
    clear();
    // Stands in for the CAS of exit; pairs with the CAS by which a waiter sets SIGNAL.
    VarHandle.fullFence();
    target.signalAncestors();
  }

  /** Pairs with the read in intentionOn, and so hands the owner's writes to a coarser locker. */
  void clear() {
    NODE.setRelease(this, (Node) null);
  }

  /**
   * Returns the unit of the intention that this lane holds on {@code ancestor}, or 0. The mode read
   * may belong to a later hold than the node read. The earlier hold has then been released, with a
   * signal if one was asked for, and the later one will see the caller's CAS.
   */
  long intentionOn(Node ancestor) {
    // Both reads pair with the stores in tryEnter; the first also with that in clear.
    Node held = (Node) NODE.getVolatile(this);
    if (held == null || !held.isBelow(ancestor)) {
      return 0;
    }
    return MODES[(int) MODE.getAcquire(this)].intention().units;
  }

  /** Returns whether the lane is empty for good. */
  boolean isAbandoned() {
    ThreadHolds holds = owner.get();
    // Pairs with the store in clear: a thread may end while it holds a lock.
    return (holds == null || !holds.thread.isAlive()) && (Node) NODE.getVolatile(this) == null;
  }
}
