package dev.featherlock.agent.internal.startup;

import java.lang.instrument.ClassDefinition;
import java.lang.ref.WeakReference;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One request to redefine or retransform classes, and which of them the transformer has finished.
 * The JVM starts each class again from a class file that this agent has not rewritten, so a class
 * for which the transformer is skipped loses its rewriting.
 */
final class Redefinition {
  /** Links those that have missed a class, which must be possible with the heap full. */
  @Nullable Redefinition nextIncomplete;

  /** Whether the class was changed, or null while it has not been shown. */
  private final IdentityHashMap<Class<?>, @Nullable Boolean> outcomes;

  /** The request in whose course this one is made, if any. */
  private final @Nullable Redefinition outer;

  private int shown;

  private Redefinition(Object[] classes, @Nullable Redefinition outer) {
    this.outer = outer;
    outcomes = new IdentityHashMap<>(classes.length);
    for (Object each : classes) {
      outcomes.put(
          each instanceof ClassDefinition given ? given.getDefinitionClass() : (Class<?>) each,
          null);
    }
  }

  /**
   * Follows the current thread's transformations for as long as the caller holds the result.
   *
   * @param classes each a {@code Class} or a {@code ClassDefinition}
   */
  static Redefinition begin(Object[] classes) {
    ThreadWork work = ThreadWork.current();
    Redefinition begun = new Redefinition(classes, innermost(work));
    work.redefinition = new WeakReference<>(begun);
    return begun;
  }

  /** Notes that the transformer has finished a class that is being redefined. */
  static void noteShown(Class<?> type, boolean changed) {
    for (Redefinition each = innermost(ThreadWork.current()); each != null; each = each.outer) {
      if (each.outcomes.containsKey(type) && each.outcomes.put(type, changed) == null) {
        each.shown++;
      }
    }
  }

  private static @Nullable Redefinition innermost(ThreadWork work) {
    WeakReference<Redefinition> latest = work.redefinition;
    return latest == null ? null : latest.get();
  }

  /** Whether every class was shown. It allocates nothing. */
  boolean isComplete() {
    return shown == outcomes.size();
  }

  boolean wasShown(Class<?> type) {
    return outcomes.get(type) != null;
  }

  boolean wasChanged(Class<?> type) {
    return Boolean.TRUE.equals(outcomes.get(type));
  }

  /** Adds the binary names of the classes that were not shown. */
  void addMissedTo(Set<String> names) {
    for (Map.Entry<Class<?>, @Nullable Boolean> each : outcomes.entrySet()) {
      if (each.getValue() == null) {
        names.add(each.getKey().getName());
      }
    }
  }
}
