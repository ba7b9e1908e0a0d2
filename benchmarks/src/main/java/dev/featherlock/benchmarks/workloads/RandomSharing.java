package dev.featherlock.benchmarks.workloads;

import java.util.Arrays;

/**
 * Two running threads that pick long-lived objects at random. The checksum counts the increments
 * made under the locks, so a lost update changes it.
 */
abstract class RandomSharing implements Workload {
  private static final int STEPS = 50_000;

  private final Pair pair = new Pair();

  /** Each round goes on where the last one stopped, so that all of a large set gets used. */
  private final long[] seeds = {1, 2};

  /** Locks the object that 31 random bits choose, and increments what it guards. */
  abstract void visit(int side, int random);

  /** Sums and resets what the locks guard. */
  abstract long drain();

  @Override
  public final long round() throws Exception {
    pair.run(this::walk);
    return drain();
  }

  private long walk(int side) {
    long seed = seeds[side];
    for (int step = 0; step < STEPS; step++) {
      seed = seed * 6364136223846793005L + 1442695040888963407L;
      visit(side, (int) (seed >>> 33));
    }
    seeds[side] = seed;
    return STEPS;
  }

  /** Maps 31 random bits to a number below the bound, without the cost of a division. */
  static int below(int bound, int random) {
    return (int) (((long) random * bound) >>> 31);
  }

  /** Data whose class has no synchronized code. */
  private static final class Cell {
    long value;
  }

  /** Each thread has objects of its own, and locks the other's for the rest of the time. */
  static final class Locality extends RandomSharing {
    private static final int OBJECTS_EACH = 64;

    private final Counter[] counters = Counter.array(2 * OBJECTS_EACH);
    private final int percent;

    Locality(int percent) {
      this.percent = percent;
    }

    /** The index of the object to lock. Side 0 owns the lower half. */
    static int choose(int side, int percent, int random) {
      // The sign bit decides, since a branch would be mispredicted more at some localities.
      int foreign = (percent - 1 - below(100, random)) >>> 31;
      return (side ^ foreign) * OBJECTS_EACH + (random & (OBJECTS_EACH - 1));
    }

    @Override
    void visit(int side, int random) {
      counters[choose(side, percent, random)].increment();
    }

    @Override
    long drain() {
      return Counter.drain(counters);
    }
  }

  /** Objects without an owner, locked by a synchronized method. */
  static final class Methods extends RandomSharing {
    private final Counter[] counters;

    Methods(int objects) {
      counters = Counter.array(objects);
    }

    @Override
    void visit(int side, int random) {
      counters[below(counters.length, random)].increment();
    }

    @Override
    long drain() {
      return Counter.drain(counters);
    }
  }

  /** Objects without an owner, locked by a block. */
  static final class Blocks extends RandomSharing {
    private final Cell[] cells;

    Blocks(int objects) {
      cells = new Cell[objects];
      Arrays.setAll(cells, i -> new Cell());
    }

    @Override
    void visit(int side, int random) {
      Cell cell = cells[below(cells.length, random)];
      synchronized (cell) {
        cell.value++;
      }
    }

    @Override
    long drain() {
      return drainCells(cells);
    }
  }

  /** Data without an owner, each piece guarded by a {@code new Object()}. */
  static final class PlainObjects extends RandomSharing {
    private final Object[] locks;
    private final Cell[] cells;

    PlainObjects(int objects) {
      locks = new Object[objects];
      cells = new Cell[objects];
      Arrays.setAll(locks, i -> new Object());
      Arrays.setAll(cells, i -> new Cell());
    }

    @Override
    void visit(int side, int random) {
      int index = below(locks.length, random);
      synchronized (locks[index]) {
        cells[index].value++;
      }
    }

    @Override
    long drain() {
      return drainCells(cells);
    }
  }

  private static long drainCells(Cell[] cells) {
    long total = 0;
    for (Cell cell : cells) {
      total += cell.value;
      cell.value = 0;
    }
    return total;
  }
}
