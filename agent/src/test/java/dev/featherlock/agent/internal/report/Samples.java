package dev.featherlock.agent.internal.report;

import dev.featherlock.agent.internal.profile.Stacks;
import dev.featherlock.agent.internal.report.LockReport.Custody;
import dev.featherlock.runtime.internal.snapshot.ClassCounts;
import dev.featherlock.runtime.internal.snapshot.Counts;
import dev.featherlock.runtime.internal.snapshot.Durations;
import dev.featherlock.runtime.internal.snapshot.SiteCounts;
import dev.featherlock.runtime.internal.snapshot.Snapshot;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/** Made-up reports. */
final class Samples {
  private Samples() {}

  /** One with every sort of member that the JSON format has. */
  static Report varied() {
    Counts basket = new Counts(1_000_000, 2_000, 500, 0, 0, OptionalLong.of(10), Durations.NONE);
    Counts stock = new Counts(0, 30_000, 0, 2, 0, OptionalLong.of(20_000), times(900, 11e9));
    Counts list = new Counts(0, 0, 0, 0, 50_000, OptionalLong.empty(), Durations.NONE);
    return report(
        "adaptive",
        lock("java.util.ArrayList", Custody.JVM, "it is a class of the JDK", 0, list),
        lock("shop.Basket", Custody.FEATHERLOCK, "lock state in injected fields", 12, basket),
        lock("shop.Stock.class", Custody.FEATHERLOCK, "lock state in the side table", 40, stock));
  }

  static Report report(String algorithm, LockReport... locks) {
    return report(algorithm, new Costs(13, 8, 1.2, 0, 0, 0, true), Spent.NOTHING, locks);
  }

  static Report report(String algorithm, Costs costs, Spent spent, LockReport... locks) {
    Instant written = Instant.parse("2026-01-02T03:04:05Z");
    return new Report(
        new Report.Run("shop.Main", 4242, "17.0.1", false, written, Duration.ofSeconds(60), false),
        new Snapshot.Info(algorithm, "auto", "0.1.0"),
        new Snapshot.Outcomes(3, 120, 1),
        List.of(locks),
        List.of(),
        Stacks.NONE,
        Map.of(),
        costs,
        spent,
        List.of("A note."));
  }

  static LockReport lock(String name, Custody custody, String reason, int line, Counts counts) {
    SiteCounts site = new SiteCounts(new SiteCounts.Location("shop.Till", "sell", line), counts, 0);
    Optional<ClassCounts.Changes> changes =
        Optional.of(new ClassCounts.Changes(3, 2, 1)).filter(any -> custody == Custody.FEATHERLOCK);
    Durations waited = counts.contended() > 0 ? times(2e8) : Durations.NONE;
    return new LockReport(new ClassCounts(name, List.of(site), waited, changes), custody, reason);
  }

  /** A lock that one thread waited a second for. */
  static LockReport waitedFor(String name, long causedNanos, boolean sampled) {
    Counts counts = new Counts(0, 0, 0, 0, 0, OptionalLong.empty(), times(1e9));
    SiteCounts.Location place = new SiteCounts.Location("shop.Till", "sell", 7);
    long part = sampled ? 1 : 0;
    SiteCounts site = new SiteCounts(place, counts, causedNanos, part, part);
    return new LockReport(
        new ClassCounts(name, List.of(site), Durations.NONE, Optional.empty()), Custody.JVM, "");
  }

  static Durations times(double... eachNanos) {
    Durations all = Durations.NONE;
    for (double each : eachNanos) {
      long nanos = (long) each;
      long below = 0;
      List<Durations.Bucket> buckets = new ArrayList<>();
      for (long bound : Durations.BOUNDS) {
        int count = nanos > below && nanos <= bound ? 1 : 0;
        buckets.add(new Durations.Bucket(bound, count, count * nanos));
        below = bound;
      }
      all = all.plus(new Durations(buckets, nanos));
    }
    return all;
  }
}
