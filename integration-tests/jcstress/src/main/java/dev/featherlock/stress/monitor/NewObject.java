package dev.featherlock.stress.monitor;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.openjdk.jcstress.infra.results.IZ_Result;

/** A new object that one thread makes and counts under, and another finds through a data race. */
final class NewObject {
  private static final int MAKERS_TURNS = 4;

  private @Nullable Cub published;
  private volatile boolean made;
  private boolean bornTakenOver;

  /** Publishes the object with a plain store: from inside its constructor, or else after it. */
  void make(boolean escaping) {
    Probe.endBackOff(Cub.class);
    Cub cub = escaping ? new Cub(unfinished -> published = unfinished) : new Cub();
    published = cub;
    bornTakenOver = cub.increment();
    for (int i = 1; i < MAKERS_TURNS; i++) {
      cub.increment();
    }
    made = true;
  }

  void find() {
    Cub cub;
    boolean last;
    do {
      // The volatile load keeps the plain one in the loop, and orders nothing until it sees true.
      last = made;
      cub = published;
    } while (cub == null && !last);
    if (cub != null) {
      cub.increment();
    }
  }

  /** The updates lost, and whether the maker began on the algorithm's lock. */
  void judge(IZ_Result result) {
    result.r1 = MAKERS_TURNS + 1 - (published == null ? 0 : published.count);
    result.r2 = bornTakenOver;
  }

  private static final class Cub {
    private int count;

    Cub() {}

    Cub(Consumer<Cub> escape) {
      escape.accept(this);
    }

    /** Returns whether it was the algorithm's lock that guarded the increment. */
    synchronized boolean increment() {
      int before = count;
      boolean ours = Probe.holdsAlgorithms(this);
      count = before + 1;
      return ours;
    }
  }
}
