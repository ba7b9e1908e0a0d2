package dev.featherlock.runtime.internal.storage;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.vm.Memory;
import java.lang.ref.PhantomReference;
import java.util.ArrayList;
import java.util.List;
import jdk.internal.vm.annotation.ForceInline;
import org.jspecify.annotations.Nullable;

/**
 * A concurrent identity table that never keeps a key alive.
 *
 * <p>Readers take no lock and never miss a node added before they began: slots are probed linearly,
 * a filled slot never changes, and nodes of dead keys are dropped only by building a new array.
 *
 * @param <K> the keys
 * @param <N> the nodes, which are their own values
 */
public final class WeakTable<K, N extends WeakTable.Node<K>> {
  private static final int MIN_SLOTS = 8;
  private static final int SWEEP_SAMPLE = 32;

  private volatile @Nullable Object[] slots = new Object[MIN_SLOTS];
  private int used;

  /**
   * A key and whatever a subclass keeps for it, which must not refer to the key. Phantom, not weak:
   * a key that a finalizer can still use must keep its node, as sites may remember that node.
   */
  public static class Node<K> extends PhantomReference<K> {
    /** The identity hash of the key. */
    public final int hash;

    protected Node(K key) {
      super(key, null);
      hash = System.identityHashCode(key);
    }
  }

  @ForceInline
  @SuppressWarnings("unchecked")
  public @Nullable N find(K key) {
    @Nullable Object[] table = slots;
    int mask = table.length - 1;
    for (int i = System.identityHashCode(key) & mask; ; i = (i + 1) & mask) {
      // Pairs with the release in insert: a node is seen with its fields set.
      Node<K> node = (Node<K>) UNSAFE.getReferenceAcquire(table, Memory.referenceAt(i));
      if (node == null || node.refersTo(key)) {
        return (N) node;
      }
    }
  }

  /** Adds the node unless its key has one already, and returns the one that the key then has. */
  public synchronized N putIfAbsent(K key, N node) {
    N present = find(key);
    if (present != null) {
      return present;
    }
    if (2 * (used + 1) > slots.length) {
      rebuild();
    }
    used++;
    insert(slots, node);
    return node;
  }

  /** The nodes, some of whose keys may be dead. */
  @SuppressWarnings("unchecked")
  public synchronized List<N> nodes() {
    List<N> nodes = new ArrayList<>();
    for (Object slot : slots) {
      if (slot != null) {
        nodes.add((N) slot);
      }
    }
    return nodes;
  }

  /** Returns the nodes without allocating, in an array that has nulls and must not be changed. */
  public @Nullable Object[] slots() {
    return slots;
  }

  /** Gives memory back if a sample, which starts at the given slot, is mostly dead keys. */
  public void sweep(int start) {
    @Nullable Object[] table = slots;
    if (table.length < 64 * SWEEP_SAMPLE) {
      return;
    }
    int deadLessLive = 0;
    for (int i = 0; i < SWEEP_SAMPLE; i++) {
      if (table[(start + i) & (table.length - 1)] instanceof Node<?> node) {
        deadLessLive += node.refersTo(null) ? 1 : -SWEEP_SAMPLE / 8;
      }
    }
    if (deadLessLive >= SWEEP_SAMPLE / 4) {
      rebuild();
    }
  }

  /** The number of slots. */
  public int capacity() {
    return slots.length;
  }

  private synchronized void rebuild() {
    @Nullable Object[] old = slots;
    int live = 0;
    for (Object slot : old) {
      if (slot instanceof Node<?> node && !node.refersTo(null)) {
        live++;
      }
    }
    @Nullable Object[] rebuilt =
        new Object[Math.max(MIN_SLOTS, Integer.highestOneBit(3 * live + 3) << 1)];
    for (Object slot : old) {
      if (slot instanceof Node<?> node && !node.refersTo(null)) {
        insert(rebuilt, node);
      }
    }
    slots = rebuilt;
    used = live;
  }

  private static void insert(@Nullable Object[] table, Node<?> node) {
    int mask = table.length - 1;
    int i = node.hash & mask;
    while (table[i] != null) {
      i = (i + 1) & mask;
    }
    // Pairs with the acquire in find.
    UNSAFE.putReferenceRelease(table, Memory.referenceAt(i), node);
  }
}
