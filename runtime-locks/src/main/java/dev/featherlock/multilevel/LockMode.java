package dev.featherlock.multilevel;

/**
 * The ways to hold a {@link MultiLevelLock}. Two threads may hold one lock in these pairs:
 *
 * <pre>
 *         IS   IX   S    SIX  X
 *   IS    yes  yes  yes  yes  -
 *   IX    yes  yes  -    -    -
 *   S     yes  -    yes  -    -
 *   SIX   yes  -    -    -    -
 *   X     -    -    -    -    -
 * </pre>
 */
public enum LockMode {
  /** Intention shared: the holder may lock descendants for reading. */
  IS(Word.IS, Word.X),
  /** Intention exclusive: the holder may lock descendants for writing. */
  IX(Word.IX, Word.X | Word.ANY_S),
  /** Shared: the holder may read the whole subtree. */
  S(Word.S, Word.X | Word.ANY_IX),
  /** S and IX together: the holder may read the subtree, and lock parts of it for writing. */
  SIX(Word.S | Word.IX, Word.X | Word.ANY_S | Word.ANY_IX),
  /** Exclusive: the holder may read and write the whole subtree. */
  X(Word.X, Word.X | Word.ANY_S | Word.ANY_IX | Word.ANY_IS);

  static final int COUNT = values().length;

  /** What a holder adds to the {@link Word}. */
  final long units;

  /** The fields of the {@link Word} in which no other thread may be counted. */
  final long conflicts;

  LockMode(long units, long conflicts) {
    this.units = units;
    this.conflicts = conflicts;
  }

  /** Returns whether one thread may hold a lock in this mode while another holds it in that. */
  public boolean isCompatibleWith(LockMode other) {
    return !conflictsWith(other.units);
  }

  /** Returns the mode that locking in this mode takes on each ancestor: IS or IX. */
  public LockMode intention() {
    return (units & (Word.IX | Word.X)) == 0 ? IS : IX;
  }

  boolean conflictsWith(long othersUnits) {
    return (othersUnits & conflicts) != 0;
  }

  /** Returns whether holding {@code own} on a node already keeps out all that this mode would. */
  boolean isImpliedBy(long own) {
    return (own & Word.X) != 0 || (own != 0 && (units & ~(own | Word.IS)) == 0);
  }

  /** Returns whether holding {@code own} on a node does so for every descendant too. */
  boolean isCoveredBy(long own) {
    return (own & Word.X) != 0 || ((own & Word.S) != 0 && intention() == IS);
  }
}
