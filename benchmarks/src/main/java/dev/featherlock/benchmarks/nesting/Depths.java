package dev.featherlock.benchmarks.nesting;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLongArray;

/** Counts acquisitions by how many times the thread then holds that same object. */
public final class Depths {
  /** The names of the counts: depths one to four, and all that are deeper. */
  public static final List<String> NAMES = List.of("first", "second", "third", "fourth", "deeper");

  private static final AtomicLongArray COUNTS = new AtomicLongArray(NAMES.size());
  private static final ThreadLocal<List<Object>> HELD = ThreadLocal.withInitial(ArrayList::new);

  private Depths() {}

  /** Called by rewritten code for each acquisition. A class stands for itself by its name. */
  @SuppressWarnings("ReferenceEquality") // A monitor belongs to an identity.
  public static void enter(Object lock) {
    Object identity = lock instanceof Class<?> type ? type.getName().intern() : lock;
    List<Object> held = HELD.get();
    int earlier = 0;
    for (Object other : held) {
      if (other == identity) {
        earlier++;
      }
    }
    held.add(identity);
    COUNTS.incrementAndGet(Math.min(earlier, NAMES.size() - 1));
  }

  /** Called by rewritten code for each release, which is of the latest lock still held. */
  public static void exit() {
    List<Object> held = HELD.get();
    held.remove(held.size() - 1);
  }

  /** The counts so far, in the order of {@link #NAMES}. */
  public static Map<String, Long> counts() {
    Map<String, Long> counts = new LinkedHashMap<>();
    for (int i = 0; i < NAMES.size(); i++) {
      counts.put(NAMES.get(i), COUNTS.get(i));
    }
    return counts;
  }
}
