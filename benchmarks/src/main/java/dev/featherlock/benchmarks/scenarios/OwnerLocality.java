package dev.featherlock.benchmarks.scenarios;

import dev.featherlock.benchmarks.probe.Crew;
import dev.featherlock.benchmarks.probe.Probe;
import dev.featherlock.benchmarks.probe.Rounds;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The TO-lock paper's micro-benchmark, with real changes of owner: two threads take turns to pass
 * over the same objects, and the length of a turn sets the owner locality. Reports the nanoseconds
 * per iteration; the time between turns is left out.
 */
public final class OwnerLocality {
  private static final int OBJECTS = 1_024;
  private static final int PASSES = 250;

  private final Crew crew = new Crew(2);
  private final Guarded[] objects = new Guarded[OBJECTS];
  private final boolean random;
  private final List<Integer> turns;
  private int owner;

  private OwnerLocality(boolean random, double locality) {
    this.random = random;
    turns = turnLengths(locality, PASSES);
    Arrays.setAll(objects, Guarded::new);
  }

  /** The memory that the paper's "simple sequence" works on: four loads, and a store of the sum. */
  static class Cells {
    int a;
    int b;
    int c;
    int d;

    final void sequence() {
      a = a + b + c + d;
    }
  }

  /** The critical sections. The generator is that of {@code java.util.Random}, under a lock. */
  static final class Guarded extends Cells {
    private final Cells unguarded = new Cells();
    private long seed;

    Guarded(int seed) {
      this.seed = seed;
    }

    synchronized void lockedSequence() {
      sequence();
    }

    synchronized int nextInt() {
      seed = (seed * 0x5DEECE66DL + 0xB) & ((1L << 48) - 1);
      return (int) (seed >>> 16);
    }
  }

  /** Takes {@code sequence} or {@code nextInt}, and the owner locality in percent. */
  public static void main(String[] args) throws Exception {
    OwnerLocality benchmark =
        new OwnerLocality(args[0].equals("nextInt"), Double.parseDouble(args[1]) / 100);
    Probe.report(Probe.TIME, Rounds.median(Rounds.measure(benchmark::round)) / PASSES / OBJECTS);
  }

  /** Splits the passes as evenly as possible into turns; only a turn's first pass changes owner. */
  static List<Integer> turnLengths(double locality, int passes) {
    int turns = Math.max(1, (int) Math.round(passes * (1 - locality)));
    return IntStream.range(0, turns)
        .mapToObj(turn -> passes * (turn + 1) / turns - passes * turn / turns)
        .toList();
  }

  private long round() throws Exception {
    long nanos = 0;
    for (int passes : turns) {
      if (turns.size() > 1) {
        owner = 1 - owner;
      }
      nanos += crew.start(owner, () -> turn(passes)).get();
    }
    return nanos;
  }

  private long turn(int passes) {
    long start = System.nanoTime();
    for (int i = 0; i < passes; i++) {
      pass();
    }
    return System.nanoTime() - start;
  }

  private void pass() {
    for (Guarded object : objects) {
      if (random) {
        object.unguarded.b = object.nextInt();
      } else {
        object.lockedSequence();
      }
      object.unguarded.sequence();
    }
  }
}
