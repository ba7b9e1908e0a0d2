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
  /**
   * The next request that has missed a class. The list is linked through this field, so that adding
   * to it needs no heap.
   */
  @Nullable Redefinition nextIncomplete;

  /** For each class, whether it was changed; or null until the transformer has finished it. */
  private final IdentityHashMap<Class<?>, @Nullable Boolean> outcomes;

  /** The request that was in progress on this thread when this one began, if any. */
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

  /** Whether the transformer has finished every class. It allocates nothing. */
  boolean isComplete() {
    return shown == outcomes.size();
  }

  boolean wasShown(Class<?> type) {
    return outcomes.get(type) != null;
  }

  boolean wasChanged(Class<?> type) {
    return Boolean.TRUE.equals(outcomes.get(type));
  }

  /** Adds the binary names of the classes that the transformer has not finished. */
  void addMissedTo(Set<String> names) {
    for (Map.Entry<Class<?>, @Nullable Boolean> each : outcomes.entrySet()) {
      if (each.getValue() == null) {
        names.add(each.getKey().getName());
      }
    }
  }
}
