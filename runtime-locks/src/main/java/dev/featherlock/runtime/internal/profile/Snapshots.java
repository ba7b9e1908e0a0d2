package dev.featherlock.runtime.internal.profile;

import dev.featherlock.runtime.internal.accounting.ClassOutcomes;
import dev.featherlock.runtime.internal.config.Settings;
import dev.featherlock.runtime.internal.snapshot.BlockedThreads;
import dev.featherlock.runtime.internal.snapshot.Snapshot;
import java.lang.ref.Reference;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Makes the {@link Snapshot} that the report, the Prometheus endpoint and the Micrometer binder all
 * read. It takes no lock, so it never holds up a thread that counts.
 */
public final class Snapshots {
  private static volatile Snapshot.Info info = new Snapshot.Info("unknown", "unknown", "unknown");
  private static volatile @Nullable Supplier<Map<String, BlockedThreads>> blockedThreads;

  private Snapshots() {}

  /** Supplies what only the agent knows of {@link Snapshot.Info}. */
  public static void describe(String storage, String version) {
    info = new Snapshot.Info(Settings.algorithm(), storage, version);
  }

  /** Supplies the answer of {@link #blockedThreads}. Only the agent sees all such threads. */
  public static void findBlockedThreadsWith(Supplier<Map<String, BlockedThreads>> source) {
    blockedThreads = source;
  }

  /** All that has been counted. */
  public static Snapshot take() {
    return take(label -> true);
  }

  /** Like {@link #take()}, for some labels only. A binder asks for one series at a time. */
  public static Snapshot take(Predicate<String> labels) {
    return new Snapshot(
        info,
        new Snapshot.Outcomes(
            ClassOutcomes.REWRITTEN.get(),
            ClassOutcomes.LEFT_ALONE.get(),
            ClassOutcomes.FAILED.get()),
        Profile.REGISTRY.labels().stream()
            .filter(label -> labels.test(label.name))
            .map(LabelCounters::read)
            .toList());
  }

  /** The labels under which anything has been counted, in order of first use. */
  public static List<String> labels() {
    return Profile.REGISTRY.labels().stream().map(label -> label.name).toList();
  }

  /** The threads that are blocked now, by label. This is apart because it stops threads. */
  public static Map<String, BlockedThreads> blockedThreads() {
    Supplier<Map<String, BlockedThreads>> source = blockedThreads;
    return source == null ? Map.of() : source.get();
  }

  /** A class that is counted under a label, unless it has been unloaded. */
  public static Optional<Class<?>> classOf(String name) {
    return Profile.REGISTRY.labels().stream()
        .filter(label -> label.name.equals(name))
        .findAny()
        .map(label -> label.latestClass)
        .map(Reference::get);
  }
}
