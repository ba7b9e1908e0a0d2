package dev.featherlock.runtime.internal.metrics;

import dev.featherlock.runtime.internal.config.Settings;
import dev.featherlock.runtime.internal.snapshot.Backlog;
import dev.featherlock.runtime.internal.snapshot.ClassCounts;
import dev.featherlock.runtime.internal.snapshot.Snapshot;
import java.lang.ref.Reference;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** Reads the counters. It takes no lock, so it never holds up a thread that counts. */
public final class Readings {
  private static volatile Snapshot.Info info = new Snapshot.Info("unknown", "unknown", "unknown");

  private static volatile Supplier<Map<String, Backlog>> backlogs = new NoBacklogs();

  private Readings() {}

  /** Not a lambda: this class is initialised before {@code main}. */
  private static final class NoBacklogs implements Supplier<Map<String, Backlog>> {
    @Override
    public Map<String, Backlog> get() {
      return Map.of();
    }
  }

  /** Supplies who is blocked now, by label. Only the agent sees all such threads. */
  public static void watchWith(Supplier<Map<String, Backlog>> source) {
    backlogs = source;
  }

  static Map<String, Backlog> backlogs() {
    return backlogs.get();
  }

  static Map<String, Long> caused(String name) {
    Map<String, Long> nanos = new HashMap<>();
    find(name).ifPresent(label -> label.caused.forEach((by, sum) -> nanos.put(by, sum.get())));
    return nanos;
  }

  /** Supplies what only the agent knows of {@link Snapshot.Info}. */
  public static void describe(String storage, String version) {
    info = new Snapshot.Info(Settings.algorithm(), storage, version);
  }

  /** Everything at once. It has no locks unless {@link Meter#ENABLED}. */
  public static Snapshot snapshot() {
    return new Snapshot(
        info, outcomes(), Meter.INSTANCE.labels().stream().map(Label::read).toList());
  }

  /** A class that is counted under a label, unless it has been unloaded. */
  public static Optional<Class<?>> classOf(String name) {
    return find(name).map(label -> label.latestClass).map(Reference::get);
  }

  static Snapshot.Info info() {
    return info;
  }

  static Snapshot.Outcomes outcomes() {
    return new Snapshot.Outcomes(
        ClassOutcomes.REWRITTEN.get(), ClassOutcomes.LEFT_ALONE.get(), ClassOutcomes.FAILED.get());
  }

  static List<String> labels() {
    return Meter.INSTANCE.labels().stream().map(label -> label.name).toList();
  }

  static Optional<ClassCounts> of(String name) {
    return find(name).map(Label::read);
  }

  private static Optional<Label> find(String name) {
    return Meter.INSTANCE.labels().stream().filter(label -> label.name.equals(name)).findAny();
  }
}
