package dev.featherlock.multilevel;

import java.util.IdentityHashMap;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * All that one thread holds, in any tree: either one hold in its {@link Lane}, or any number in a
 * table. A thread has one such record however many locks it uses, and the record refers to a lock
 * only while that is held.
 *
 * <p>Only the owner writes it. Others read the table while the owner is in a {@link WaitRoom},
 * under that room's mutex.
 */
@SuppressWarnings("EnumOrdinal") // Counts by mode are arrays.
final class ThreadHolds {
  /** Per thread, lock and mode. Intentions taken for descendants do not count towards it. */
  static final int MAX_HOLDS = 65_535;

  /** A thread gets a lane in a tree after this many calls, so short-lived ones never pay for it. */
  static final int CALLS_BEFORE_ENROLLING = 64;

  private static final int SMALL_TABLE = 8;
  private static final ThreadLocal<ThreadHolds> CURRENT = ThreadLocal.withInitial(ThreadHolds::new);

  final Thread thread = Thread.currentThread();
  private final Lane lane = new Lane(this);
  private IdentityHashMap<Node, Counts> table = new IdentityHashMap<>(SMALL_TABLE);
  private boolean tableInUse;
  private boolean tableHasGrown;
  private long enrolledTreeId;
  private int callsWithoutLane;
  private @Nullable Waiter queued;

  private ThreadHolds() {}

  static ThreadHolds current() {
    return CURRENT.get();
  }

  /** The fast path. A root has no ancestors, so nobody needs to see the lane that names it. */
  boolean tryLockInLane(Node node, LockMode mode) {
    return !tableInUse
        && lane.node() == null
        && (node.tree.id == enrolledTreeId || node.parent == null || tryEnroll(node.tree))
        && lane.tryEnter(node, mode);
  }

  private boolean tryEnroll(Tree tree) {
    if (tree.isEnrolled(lane)
        || (++callsWithoutLane % CALLS_BEFORE_ENROLLING == 0 && tree.tryEnroll(lane))) {
      enrolledTreeId = tree.id;
      return true;
    }
    return false;
  }

  /** Moves the lane's hold, if any, to the table, and its intentions to the ancestors' words. */
  void vacateLane() {
    Node node = lane.node();
    if (node == null) {
      return;
    }
    LockMode mode = lane.mode();
    record(node, mode);
    for (Node above = node.parent; above != null; above = above.parent) {
      above.add(mode.intention().units);
    }
    // Last, so that Node.confirm finds each intention in one place or the other.
    lane.clear();
  }

  /** Returns what the table's holds contribute to the word of {@code node}. */
  long units(Node node) {
    Counts counts = tableInUse ? table.get(node) : null;
    return counts == null ? 0 : counts.units;
  }

  int holdCount(Node node, LockMode mode) {
    if (lane.holds(node, mode)) {
      return 1;
    }
    Counts counts = tableInUse ? table.get(node) : null;
    return counts == null ? 0 : counts.explicit[mode.ordinal()];
  }

  /** Enters a hold that has been granted, with its intentions. */
  void record(Node node, LockMode mode) {
    tableInUse = true;
    countsFor(node).addExplicit(mode, 1);
    for (Node above = node.parent; above != null; above = above.parent) {
      countsFor(above).addIntention(mode.intention(), 1);
    }
    tableHasGrown |= table.size() > SMALL_TABLE;
  }

  private Counts countsFor(Node node) {
    return table.computeIfAbsent(node, unused -> new Counts());
  }

  /** Releases one hold, or returns false and changes nothing if there is none. */
  boolean unlock(Node node, LockMode mode) {
    if (lane.holds(node, mode)) {
      lane.exit(node, mode);
      return true;
    }
    return unlockInTable(node, mode);
  }

  private boolean unlockInTable(Node target, LockMode mode) {
    if (holdCount(target, mode) == 0) {
      return false;
    }
    for (Node node = target; node != null; node = node.parent) {
      Counts counts = Objects.requireNonNull(table.get(node));
      long before = counts.units;
      if (node == target) {
        counts.addExplicit(mode, -1);
      } else {
        counts.addIntention(mode.intention(), -1);
      }
      if (counts.units == 0) {
        table.remove(node);
      }
      node.releaseUnits(before - counts.units);
    }
    tableInUse = !table.isEmpty();
    if (!tableInUse && tableHasGrown) {
      table = new IdentityHashMap<>(SMALL_TABLE);
      tableHasGrown = false;
    }
    return true;
  }

  /** Returns what this thread is in a queue for. */
  Waiter queued() {
    return Objects.requireNonNull(queued);
  }

  void setQueued(@Nullable Waiter waiter) {
    queued = waiter;
  }

  /** One thread's holds on one node. */
  private static final class Counts {
    private static final LockMode[] MODES = LockMode.values();

    final int[] explicit = new int[LockMode.COUNT];
    long units;
    private long explicitUnits;
    private long readsBelow;
    private long writesBelow;

    void addExplicit(LockMode mode, int delta) {
      explicit[mode.ordinal()] += delta;
      explicitUnits = 0;
      for (int i = 0; i < explicit.length; i++) {
        explicitUnits |= explicit[i] == 0 ? 0 : MODES[i].units;
      }
      updateUnits();
    }

    void addIntention(LockMode intention, int delta) {
      if (intention == LockMode.IS) {
        readsBelow += delta;
      } else {
        writesBelow += delta;
      }
      updateUnits();
    }

    private void updateUnits() {
      units = explicitUnits | (readsBelow == 0 ? 0 : Word.IS) | (writesBelow == 0 ? 0 : Word.IX);
    }
  }
}
