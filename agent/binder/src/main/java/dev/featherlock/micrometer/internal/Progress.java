package dev.featherlock.micrometer.internal;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.HashMap;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/**
 * How much of the agent's histograms has been copied into each timer. This belongs to the timer and
 * not to a binder, so that binders may come, go and overlap. They may be in different class loaders
 * and of different versions, so the state is in the JDK's types, and its form must not change.
 */
final class Progress {
  /** Guards the table, and all the arrays in it. */
  final Lock lock;

  /** Maps a registry and a label to the timer and to the amounts that have been copied into it. */
  private final Map<Object, Map<String, Map.Entry<Reference<Object>, long[][]>>> table;

  @SuppressWarnings("unchecked")
  Progress(Agent agent) {
    Map<String, Object> shared = agent.shared();
    lock = (Lock) shared.computeIfAbsent("progress.lock", unused -> new ReentrantLock());
    table =
        (Map<Object, Map<String, Map.Entry<Reference<Object>, long[][]>>>)
            shared.computeIfAbsent("progress", unused -> new WeakHashMap<>());
  }

  /** The counts that this timer has for each bucket of a label, and then their sums. */
  long[][] of(MeterRegistry registry, String label, Timer timer, int buckets) {
    lock.lock();
    try {
      Map<String, Map.Entry<Reference<Object>, long[][]>> byLabel =
          table.computeIfAbsent(registry, unused -> new HashMap<>());
      Map.Entry<Reference<Object>, long[][]> known = byLabel.get(label);
      // A timer that was removed from its registry has been replaced by an empty one.
      if (known == null || !known.getKey().refersTo(timer)) {
        known = Map.entry(new WeakReference<>(timer), new long[2][buckets]);
        byLabel.put(label, known);
      }
      return known.getValue();
    } finally {
      lock.unlock();
    }
  }
}
