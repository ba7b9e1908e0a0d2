package dev.featherlock.multilevel;

import java.util.concurrent.locks.AbstractQueuedLongSynchronizer;
import org.jspecify.annotations.Nullable;

/**
 * One lock of a tree: its {@link Word}, and the queue of threads that held nothing in the tree when
 * they asked for it. All modes use the synchronizer's shared protocol; the word tells them apart.
 *
 * <p>Every access to the state is volatile, so the CAS in {@link #add} pairs with the CAS of the
 * next grant, and with the read in {@link #admitsLane}.
 */
@SuppressWarnings("serial") // Never exposed, so never serialized.
final class Node extends AbstractQueuedLongSynchronizer {
  final @Nullable Node parent;
  final Tree tree;

  /** Set before any lane can name a child, and read after a grant's CAS: no lane is missed. */
  private volatile boolean hasChildren;

  /** Waiters outside the queue. Raised before they set SIGNAL, and read after it is seen. */
  private volatile boolean hasNestedWaiters;

  Node(boolean fair) {
    this.parent = null;
    this.tree = new Tree(fair);
  }

  Node(Node parent) {
    this.parent = parent;
    this.tree = parent.tree;
    if (!parent.hasChildren) {
      parent.hasChildren = true;
    }
  }

  long state() {
    return getState();
  }

  boolean hasChildren() {
    return hasChildren;
  }

  boolean hasNestedWaiters() {
    return hasNestedWaiters;
  }

  void setHasNestedWaiters(boolean value) {
    hasNestedWaiters = value;
  }

  int depth() {
    int depth = 0;
    for (Node above = parent; above != null; above = above.parent) {
      depth++;
    }
    return depth;
  }

  /** Returns the ancestors, root first, and then this node. */
  Node[] path() {
    Node[] path = new Node[depth() + 1];
    int index = path.length;
    for (Node node = this; node != null; node = node.parent) {
      path[--index] = node;
    }
    return path;
  }

  boolean isBelow(Node ancestor) {
    for (Node above = parent; above != null; above = above.parent) {
      if (above == ancestor) {
        return true;
      }
    }
    return false;
  }

  /** Returns whether no ancestor has a waiter, or a holder in one of the given fields. */
  boolean admitsLane(long conflicts) {
    long states = 0;
    for (Node above = parent; above != null; above = above.parent) {
      states |= above.getState();
    }
    return (states & (conflicts | Word.GATE)) == 0;
  }

  /** One CAS, for a thread that holds nothing. The caller must still {@link #confirm} it. */
  boolean tryClaim(LockMode mode) {
    long state = getState();
    return (state & (mode.conflicts | Word.GATE | Word.CROWDED)) == 0
        && compareAndSetState(state, state + mode.units);
  }

  /**
   * Returns whether a mode just added to the word stands, given the intentions kept in lanes. The
   * word is read again after the lanes, since an intention may move from a lane into it meanwhile.
   */
  boolean confirm(LockMode mode, long ownWithMode) {
    return !hasChildren
        || (!tree.hasLaneAgainst(this, mode) && !mode.conflictsWith(getState() - ownWithMode));
  }

  /**
   * Grants {@code mode} to a thread that holds {@code own} here, unless another thread's hold or
   * one of the flags in {@code gate} forbids it.
   */
  boolean tryGrant(LockMode mode, long own, long gate) {
    long added = mode.units & ~own;
    long state;
    do {
      state = getState();
      if (((state - own) & (mode.conflicts | gate)) != 0
          || (hasChildren && tree.hasLaneAgainst(this, mode))) {
        return false;
      }
      Word.checkRoom(state, added);
    } while (!compareAndSetState(state, state + added));
    if (confirm(mode, own | added)) {
      return true;
    }
    // SIGNAL stays: the caller may have set it, and be about to park.
    if ((add(-added) & Word.SIGNAL) != 0) {
      wakeWaiters();
    }
    return false;
  }

  /** Adds to the word unchecked, and returns its previous value. */
  long add(long units) {
    long state;
    do {
      state = getState();
    } while (!compareAndSetState(state, state + units));
    return state;
  }

  void releaseUnits(long units) {
    if (units != 0 && (add(-units) & Word.SIGNAL) != 0) {
      signal();
    }
  }

  /** Wakes those who may be waiting for the lane that named this node. */
  void signalAncestors() {
    for (Node above = parent; above != null; above = above.parent) {
      if ((above.getState() & Word.SIGNAL) != 0) {
        above.signal();
      }
    }
  }

  /** Lets the waiters try again. Whoever fails sets SIGNAL anew. */
  void signal() {
    setFlag(Word.SIGNAL, false);
    wakeWaiters();
  }

  private void wakeWaiters() {
    releaseShared(0);
    if (hasNestedWaiters) {
      tree.waitRoom().wakeNested(this);
    }
  }

  void setFlag(long flag, boolean on) {
    long state;
    long next;
    do {
      state = getState();
      next = on ? state | flag : state & ~flag;
    } while (next != state && !compareAndSetState(state, next));
  }

  /** Only the head of the queue tries. It passes the turn on when it leaves the wait room. */
  @Override
  protected long tryAcquireShared(long unused) {
    return !hasQueuedPredecessors() && tree.waitRoom().tryAsHead(ThreadHolds.current().queued())
        ? 0
        : -1;
  }

  /** The word has been changed already; all that is left is to wake the head of the queue. */
  @Override
  protected boolean tryReleaseShared(long unused) {
    return true;
  }

  /** Returns the number of threads that hold {@code mode}, intentions and halves of SIX too. */
  int holders(LockMode mode) {
    return switch (mode) {
      case IS, IX -> Word.count(getState(), mode.units) + tree.countLanes(this, mode);
      case S, X -> Word.count(getState(), mode.units);
      // S and IX exclude each other, so if both are held, one thread holds them.
      case SIX -> holders(LockMode.S) > 0 && holders(LockMode.IX) > 0 ? 1 : 0;
    };
  }
}
