package dev.featherlock.agent.internal.report;

import dev.featherlock.runtime.internal.snapshot.ClassCounts;
import dev.featherlock.runtime.internal.snapshot.ClassCounts.Changes;
import dev.featherlock.runtime.internal.snapshot.Counts;
import dev.featherlock.runtime.internal.snapshot.Durations;
import dev.featherlock.runtime.internal.snapshot.Durations.Bucket;
import dev.featherlock.runtime.internal.snapshot.SiteCounts;
import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Subtracts an earlier reading of the counters from a later one. */
final class Window {
  private Window() {}

  /** The locks and places at which anything has happened in between. */
  static List<ClassCounts> between(List<ClassCounts> earlier, List<ClassCounts> later) {
    Map<String, ClassCounts> before = new HashMap<>();
    earlier.forEach(lock -> before.put(lock.label(), lock));
    return later.stream()
        .map(lock -> since(before.get(lock.label()), lock))
        .filter(lock -> !lock.sites().isEmpty() || lock.waited().count() > 0)
        .toList();
  }

  private static ClassCounts since(@Nullable ClassCounts then, ClassCounts now) {
    if (then == null) {
      return since(new ClassCounts(now.label(), List.of(), Durations.NONE, Optional.empty()), now);
    }
    Map<Location, SiteCounts> before = new HashMap<>();
    then.sites().forEach(site -> before.put(site.location(), site));
    List<SiteCounts> sites =
        now.sites().stream()
            .map(site -> since(before.get(site.location()), site))
            .filter(
                site ->
                    site.counts().acquisitions()
                            + site.counts().blocked().count()
                            + site.causedNanos()
                        > 0)
            .toList();
    Changes old = then.changes().orElse(new Changes(0, 0, 0));
    return new ClassCounts(
        now.label(),
        sites,
        since(then.waited(), now.waited()),
        now.changes()
            .map(
                all ->
                    new Changes(
                        all.revocations() - old.revocations(),
                        all.inflations() - old.inflations(),
                        all.deflations() - old.deflations())));
  }

  private static SiteCounts since(@Nullable SiteCounts then, SiteCounts now) {
    if (then == null) {
      return now;
    }
    Counts old = then.counts();
    Counts all = now.counts();
    Counts added =
        new Counts(
            all.reserved() - old.reserved(),
            all.atomic() - old.atomic(),
            all.nested() - old.nested(),
            all.contended() - old.contended(),
            all.jvm() - old.jvm(),
            all.handovers().isPresent()
                ? OptionalLong.of(all.handovers().getAsLong() - old.handovers().orElse(0))
                : OptionalLong.empty(),
            since(old.blocked(), all.blocked()));
    return new SiteCounts(
        now.location(),
        added,
        now.causedNanos() - then.causedNanos(),
        now.sampledBlockedNanos() - then.sampledBlockedNanos(),
        now.sampledCausedNanos() - then.sampledCausedNanos());
  }

  /**
   * Subtracts two histograms. The longest time is exact if it is the longest ever or is alone in
   * its bucket. Otherwise it is an upper bound.
   */
  private static Durations since(Durations then, Durations now) {
    List<Bucket> buckets = new ArrayList<>();
    long longest = 0;
    for (int i = 0; i < now.buckets().size(); i++) {
      Bucket old = then.buckets().get(i);
      Bucket all = now.buckets().get(i);
      Bucket added =
          new Bucket(
              all.boundNanos(), all.count() - old.count(), all.totalNanos() - old.totalNanos());
      buckets.add(added);
      longest = added.count() > 0 ? Math.min(added.boundNanos(), added.totalNanos()) : longest;
    }
    return new Durations(buckets, Math.min(longest, now.maxNanos()));
  }
}
