package dev.featherlock.benchmarks.scenarios;

import dev.featherlock.benchmarks.probe.Crew;
import dev.featherlock.benchmarks.probe.Probe;
import dev.featherlock.benchmarks.probe.Rounds;
import dev.featherlock.benchmarks.workloads.Counter;
import java.util.List;

/**
 * The asymmetric lock paper's micro-benchmark: two threads take turns to make three passes over the
 * same new objects. Reports the nanoseconds per acquisition of each pass.
 */
public final class TakingTurns {
  /** Which thread makes each pass, by the paper's names for them. */
  public static final String ORDER = "TTTSSSTTT";

  private static final int OBJECTS = 2_000;

  private TakingTurns() {}

  /** Takes no arguments. */
  public static void main(String[] args) throws Exception {
    Crew crew = new Crew(2);
    List<long[]> rounds = Rounds.measure(() -> round(crew));
    for (int pass = 0; pass < ORDER.length(); pass++) {
      int index = pass;
      List<Long> nanos = rounds.stream().map(round -> round[index]).toList();
      Probe.report(figureOf(pass), Rounds.median(nanos) / OBJECTS);
    }
  }

  /** The key under which a pass is reported, such as {@code 4S}. */
  public static String figureOf(int pass) {
    return Integer.toString(pass + 1) + ORDER.charAt(pass);
  }

  private static long[] round(Crew crew) throws Exception {
    Counter[] counters = crew.start(0, () -> Counter.array(OBJECTS)).get();
    long[] nanos = new long[ORDER.length()];
    for (int pass = 0; pass < nanos.length; pass++) {
      nanos[pass] = crew.start(ORDER.charAt(pass) == 'T' ? 0 : 1, () -> time(counters)).get();
    }
    if (Counter.drain(counters) != (long) OBJECTS * nanos.length) {
      throw new IllegalStateException("the locks lost updates");
    }
    return nanos;
  }

  private static long time(Counter[] counters) {
    long start = System.nanoTime();
    for (Counter counter : counters) {
      counter.increment();
    }
    return System.nanoTime() - start;
  }
}
