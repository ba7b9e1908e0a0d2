package dev.featherlock.runtime.internal.metrics;

import dev.featherlock.runtime.internal.config.Settings;
import dev.featherlock.runtime.internal.profile.Gap;
import dev.featherlock.runtime.internal.profile.Snapshots;
import dev.featherlock.runtime.internal.snapshot.ClassCounts;
import dev.featherlock.runtime.internal.snapshot.Counts;
import dev.featherlock.runtime.internal.snapshot.Durations;
import dev.featherlock.runtime.internal.snapshot.Durations.Bucket;
import dev.featherlock.runtime.internal.snapshot.Snapshot;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The {@link Snapshot}, in the JDK's types alone. The Micrometer binder calls these methods by
 * reflection, and may be of another version than the agent: names and keys may be added, but never
 * changed.
 */
public final class Export {
  private static final Map<String, Object> SHARED = new ConcurrentHashMap<>();

  private Export() {}

  /** Whether acquisitions are counted at all. */
  public static boolean counting() {
    return Settings.measuring();
  }

  /** The labels of {@code featherlock_info}. */
  public static Map<String, String> info() {
    Snapshot.Info info = Snapshots.take(label -> false).info();
    return Map.of(
        "algorithm", info.algorithm(), "storage", info.storage(), "version", info.version());
  }

  /** The number of classes by outcome. */
  public static Map<String, Long> classes() {
    Snapshot.Outcomes classes = Snapshots.take(label -> false).classes();
    return Map.of(
        "rewritten", classes.rewritten(),
        "left_alone", classes.leftAlone(),
        "failed", classes.failed());
  }

  /** The values that the {@code class} label has so far. */
  public static List<String> labels() {
    return Snapshots.labels();
  }

  /** The counters of one label. One that cannot be known is left out. */
  public static Map<String, Long> counters(String label) {
    Map<String, Long> counters = new HashMap<>();
    read(label).ifPresent(locks -> put(locks, counters));
    return counters;
  }

  /**
   * For each bucket of a label's blocked times: its bound, its count, and its sum, in nanoseconds.
   */
  public static List<long[]> blocked(String label) {
    Durations blocked = read(label).map(locks -> locks.total().blocked()).orElse(Durations.NONE);
    return blocked.buckets().stream().map(Export::toArray).toList();
  }

  /**
   * Returns, for each label that threads are waiting for now, the number of those threads, the
   * longest wait, and the number that are deadlocked.
   */
  public static Map<String, long[]> backlogs() {
    Map<String, long[]> all = new HashMap<>();
    Snapshots.blockedThreads()
        .forEach(
            (label, now) ->
                all.put(label, new long[] {now.threads(), now.longestNanos(), now.deadlocked()}));
    return all;
  }

  /** The nanoseconds that each method has kept threads waiting for a label's locks. */
  public static Map<String, Long> caused(String label) {
    return read(label).map(ClassCounts::causedByMethod).orElse(Map.of());
  }

  /** A concurrent map for what the binders of all class loaders have to agree on. */
  public static Map<String, Object> shared() {
    return SHARED;
  }

  /** Has the agent warn that a binder has failed, and note that in the report. */
  public static void failed(String reason) {
    if (Settings.measuring()) {
      Gap.BINDER.record(reason);
    }
  }

  private static Optional<ClassCounts> read(String label) {
    return Snapshots.take(label::equals).locks().stream().findAny();
  }

  private static long[] toArray(Bucket bucket) {
    return new long[] {bucket.boundNanos(), bucket.count(), bucket.totalNanos()};
  }

  private static void put(ClassCounts locks, Map<String, Long> counters) {
    Counts total = locks.total();
    counters.put("reserved", total.reserved());
    counters.put("atomic", total.atomic());
    counters.put("nested", total.nested());
    counters.put("contended", total.contended());
    counters.put("jvm", total.jvm());
    total.handovers().ifPresent(handovers -> counters.put("handovers", handovers));
    counters.put("waits", locks.waited().count());
    counters.put("waitedNanos", locks.waited().totalNanos());
    locks
        .changes()
        .ifPresent(
            changes -> {
              counters.put("revocations", changes.revocations());
              counters.put("inflations", changes.inflations());
              counters.put("deflations", changes.deflations());
            });
  }
}
