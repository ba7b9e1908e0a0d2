package dev.featherlock.instrumentation.internal.weave;

import dev.featherlock.instrumentation.internal.ownership.ClassFacts;
import dev.featherlock.instrumentation.internal.ownership.Trait;
import dev.featherlock.instrumentation.internal.ownership.Verdict;
import dev.featherlock.runtime.internal.config.OwnershipPolicy;
import java.lang.reflect.Method;
import org.objectweb.asm.Type;

/** Answers questions about loaded classes from the evidence. It loads none and calls no loader. */
public final class LoadedClasses implements OwnershipPolicy {
  private final Weaver weaver;

  LoadedClasses(Weaver weaver) {
    this.weaver = weaver;
  }

  /** Whose lock the instances of exactly this class have, and why. */
  public Verdict ofInstances(Class<?> type) {
    return weaver.ownership().ofInstances(weaver.evidence().hierarchyOf(type));
  }

  /** Whose lock this {@code Class} object has, and why. */
  public Verdict ofClassLock(Class<?> type) {
    return weaver.ownership().ofClassLock(weaver.evidence().factsOf(type));
  }

  /** Whether the method was {@code synchronized} as compiled, and no longer is. */
  public boolean wasSynchronized(Method method) {
    ClassRecord record = weaver.evidence().recordOf(method.getDeclaringClass());
    return record != null
        && record.converted().contains(method.getName() + Type.getMethodDescriptor(method));
  }

  @Override
  public boolean takesOverInstances(Class<?> type) {
    return ofInstances(type).takenOver();
  }

  @Override
  public boolean takesOverClassLock(Class<?> type) {
    return ofClassLock(type).takenOver();
  }

  @Override
  public boolean inheritsObjectClone(Class<?> type) {
    for (ClassFacts each : weaver.evidence().hierarchyOf(type)) {
      if (each.has(Trait.DECLARES_CLONE)) {
        return false;
      }
    }
    return true;
  }
}
