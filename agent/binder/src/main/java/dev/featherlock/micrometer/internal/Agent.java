package dev.featherlock.micrometer.internal;

import java.lang.System.Logger.Level;
import java.lang.reflect.InvocationTargetException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * The agent's counters, reached by reflection and in the JDK's types alone, so that the binder
 * links without the agent and works with its other versions.
 */
public final class Agent {
  private static final String EXPORT = "dev.featherlock.runtime.internal.metrics.Export";

  /** Stands in for the agent's shared map if the agent is too old to have one. */
  private static final Map<String, Object> SHARED = new ConcurrentHashMap<>();

  private final Class<?> export;

  /** Whether the agent publishes caused time and blocked threads. The first release does not. */
  final boolean knowsCauses;

  /** Reads from a class with the static methods of the runtime's {@code Export}. */
  public Agent(Class<?> export) {
    this.export = export;
    knowsCauses = has("caused");
  }

  /** The times in one bucket of a histogram, which are above the previous bucket's bound. */
  public record Bucket(long boundNanos, long count, long totalNanos) {}

  /** Asks the boot loader: a copy of the runtime on the class path is only the library. */
  public static Optional<Agent> find() {
    try {
      return Optional.of(new Agent(Class.forName(EXPORT, false, null)));
    } catch (ClassNotFoundException absent) {
      return Optional.empty();
    }
  }

  public boolean counting() {
    return (Boolean) call("counting");
  }

  @SuppressWarnings("unchecked")
  Map<String, String> info() {
    return (Map<String, String>) call("info");
  }

  @SuppressWarnings("unchecked")
  Map<String, Long> classes() {
    return (Map<String, Long>) call("classes");
  }

  /** The values that the {@code class} tag has so far. */
  @SuppressWarnings("unchecked")
  public List<String> labels() {
    return (List<String>) call("labels");
  }

  /** The counters of one label, without those that cannot be known. */
  @SuppressWarnings("unchecked")
  Map<String, Long> counters(String label) {
    return (Map<String, Long>) call("counters", label);
  }

  /** The histogram of a label's blocked times. The last bucket's bound stands for infinity. */
  public List<Bucket> blocked(String label) {
    return ((List<?>) call("blocked", label))
        .stream().map(long[].class::cast).map(row -> new Bucket(row[0], row[1], row[2])).toList();
  }

  /**
   * Returns three numbers for each label: the threads that are blocked now, the longest wait in
   * nanoseconds, and the threads in a deadlock. The agent's method keeps its released name.
   */
  @SuppressWarnings("unchecked")
  Map<String, long[]> blockedThreads() {
    return knowsCauses ? (Map<String, long[]>) call("backlogs") : Map.of();
  }

  /** The nanoseconds that each method has kept threads waiting. */
  @SuppressWarnings("unchecked")
  Map<String, Long> caused(String label) {
    return knowsCauses ? (Map<String, Long>) call("caused", label) : Map.of();
  }

  /** A concurrent map that the binders of all class loaders see. Its values are the JDK's types. */
  @SuppressWarnings("unchecked")
  Map<String, Object> shared() {
    return has("shared") ? (Map<String, Object>) call("shared") : SHARED;
  }

  /** Has the agent warn of a failure and note it in its report; or logs it, if the agent cannot. */
  void reportFailure(String reason) {
    if (has("failed")) {
      Object unused = call("failed", reason);
    } else {
      System.getLogger(Agent.class.getName())
          .log(Level.WARNING, "Featherlock's meters were not kept up to date: " + reason);
    }
  }

  private boolean has(String method) {
    return Stream.of(export.getMethods()).anyMatch(each -> each.getName().equals(method));
  }

  private Object call(String method, String... label) {
    try {
      return label.length == 0
          ? export.getMethod(method).invoke(null)
          : export.getMethod(method, String.class).invoke(null, label[0]);
    } catch (InvocationTargetException e) {
      throw new IllegalStateException("The Featherlock agent failed in " + method, e.getCause());
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("This Featherlock agent is too old: it has no " + method, e);
    }
  }
}
