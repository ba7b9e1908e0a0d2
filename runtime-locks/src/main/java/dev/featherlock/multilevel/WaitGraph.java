package dev.featherlock.multilevel;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Who waits where in one tree, and for whom. Guarded by the mutex of the {@link WaitRoom}. */
final class WaitGraph {
  /** Each node's waiters in order of arrival, nested or not. No line is empty. */
  private final Map<Node, Set<Waiter>> lines = new HashMap<>();

  private final Set<Waiter> nested = new LinkedHashSet<>();

  void add(Waiter waiter) {
    lines.computeIfAbsent(waiter.node, unused -> new LinkedHashSet<>()).add(waiter);
    if (waiter.request.nested) {
      nested.add(waiter);
    }
  }

  void remove(Waiter waiter) {
    Set<Waiter> line = lines.get(waiter.node);
    if (line != null && line.remove(waiter) && line.isEmpty()) {
      lines.remove(waiter.node);
    }
    nested.remove(waiter);
  }

  Set<Waiter> lineAt(Node node) {
    return lines.getOrDefault(node, Collections.emptySet());
  }

  /**
   * Returns whether a conflicting waiter came first. The synchronizer may have queued newcomers in
   * another order than they have here, so its head stands in the place of the earliest of them.
   */
  boolean hasEarlierRival(Waiter waiter) {
    for (Waiter other : lineAt(waiter.node)) {
      if (other == waiter || (!other.request.nested && !waiter.request.nested)) {
        return false;
      }
      if (!waiter.wanted.isCompatibleWith(other.wanted)) {
        return true;
      }
    }
    return false;
  }

  /** Returns the waiters further down whose provisional intentions are in the way. */
  List<Waiter> provisionalRivals(Waiter waiter) {
    List<Waiter> rivals = new ArrayList<>();
    if (waiter.node.hasChildren()) {
      lines.forEach(
          (node, line) -> {
            if (node.isBelow(waiter.node)) {
              line.stream().filter(other -> isInTheWay(other.request, waiter)).forEach(rivals::add);
            }
          });
    }
    return rivals;
  }

  private static boolean isInTheWay(Request below, Waiter waiter) {
    return below.holdsAncestors()
        && waiter.wanted.conflictsWith(below.provisionalUnits(waiter.node));
  }

  /**
   * Returns whether the others at the waiter's node may be waiting, directly or not, for something
   * that it holds. The search is over nodes, not threads, and errs towards yes.
   */
  boolean isWaitedFor(Waiter waiter) {
    Set<Node> seen = new HashSet<>(Set.of(waiter.node));
    Deque<Node> pending = new ArrayDeque<>(seen);
    while (!pending.isEmpty()) {
      Node node = pending.remove();
      if (blocksLineAt(node, waiter)) {
        return true;
      }
      for (Waiter other : nested) {
        if (other != waiter && other.holdsOn(node) != 0 && seen.add(other.node)) {
          pending.add(other.node);
        }
      }
      if (node.hasChildren()) {
        lines.keySet().stream().filter(n -> n.isBelow(node) && seen.add(n)).forEach(pending::add);
      }
    }
    return false;
  }

  private boolean blocksLineAt(Node node, Waiter holder) {
    long held = holder.holdsOn(node);
    return held != 0
        && lineAt(node).stream().anyMatch(w -> w != holder && w.wanted.conflictsWith(held));
  }

  /**
   * Returns a cycle that starts at {@code start}, in which each waiter needs what the next one held
   * before its call, or an empty list. This search is exact.
   */
  List<Waiter> cycleFrom(Waiter start) {
    Map<Waiter, Waiter> reachedFrom = new HashMap<>();
    Deque<Waiter> pending = new ArrayDeque<>(List.of(start));
    while (!pending.isEmpty()) {
      Waiter waiter = pending.remove();
      for (Waiter holder : nested) {
        if (holder == waiter || !waiter.wanted.conflictsWith(holder.holdsOn(waiter.node))) {
          continue;
        }
        if (holder == start) {
          return pathTo(waiter, reachedFrom);
        }
        if (reachedFrom.putIfAbsent(holder, waiter) == null) {
          pending.add(holder);
        }
      }
    }
    return List.of();
  }

  private static List<Waiter> pathTo(Waiter last, Map<Waiter, Waiter> reachedFrom) {
    List<Waiter> path = new ArrayList<>();
    for (Waiter step = last; step != null; step = reachedFrom.get(step)) {
      path.add(step);
    }
    Collections.reverse(path);
    return path;
  }
}
