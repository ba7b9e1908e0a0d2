package dev.featherlock.stress.monitor;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.openjdk.jcstress.infra.results.IZ_Result;

/** A new object that one thread makes and counts under, and another finds through a data race. */
final class NewObject {
  private static final int MAKERS_TURNS = 4;

  private @Nullable Counted published;
  private volatile boolean made;
  private boolean takenOverAtAllocation;

  /** Publishes the object with a plain store: from inside its constructor, or else after it. */
  void make(boolean escaping) {
    Probe.endBackOff(Counted.class);
    Counted counted = escaping ? new Counted(unfinished -> published = unfinished) : new Counted();
    published = counted;
    takenOverAtAllocation = counted.increment();
    for (int i = 1; i < MAKERS_TURNS; i++) {
      counted.increment();
    }
    made = true;
  }

  void find() {
    Counted counted;
    boolean last;
    do {
      // The volatile load keeps the plain one in the loop, and orders nothing until it sees true.
      last = made;
      counted = published;
    } while (counted == null && !last);
    if (counted != null) {
      counted.increment();
    }
  }

  /** The updates lost, and whether the maker began on the algorithm's lock. */
  void judge(IZ_Result result) {
    result.r1 = MAKERS_TURNS + 1 - (published == null ? 0 : published.count);
    result.r2 = takenOverAtAllocation;
  }

  private static final class Counted {
    private int count;

    Counted() {}

    Counted(Consumer<Counted> escape) {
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
