package dev.featherlock.runtime.internal.snapshot;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What happened to the locks of one class. Waits and changes of state belong to no site: a wait may
 * be far from the block that holds the lock, and a queue outlives the thread that began it.
 *
 * @param label the class's name, {@code X.class} for the lock of a class, or {@link #OTHER}
 * @param waited calls of {@code Object.wait}, each until it had the lock again
 * @param changes empty while only the JVM, which does not tell of them, has served these locks
 * @param causedByMethod the nanoseconds that each method has kept threads waiting, for a bounded
 *     number of methods
 */
public record ClassCounts(
    String label,
    List<SiteCounts> sites,
    Durations waited,
    Optional<Changes> changes,
    Map<String, Long> causedByMethod) {
  /** The label of all classes past the limit on labels. */
  public static final String OTHER = "other";

  public ClassCounts {
    sites = List.copyOf(sites);
    causedByMethod = Map.copyOf(causedByMethod);
  }

  /** Counts for a report, which names the places that cause waits, and not their methods. */
  public ClassCounts(
      String label, List<SiteCounts> sites, Durations waited, Optional<Changes> changes) {
    this(label, sites, waited, changes, Map.of());
  }

  /** Changes of a lock's state. */
  public record Changes(long revocations, long inflations, long deflations) {}

  /** The sum over the sites. Hand-overs are unknown if there is none. */
  public Counts total() {
    return sites.stream().map(SiteCounts::counts).reduce(Counts::plus).orElse(Counts.NONE);
  }
}
