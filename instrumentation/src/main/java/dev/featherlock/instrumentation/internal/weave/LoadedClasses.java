package dev.featherlock.instrumentation.internal.weave;

import dev.featherlock.instrumentation.internal.classfile.JdkClasses;
import dev.featherlock.instrumentation.internal.ownership.ClassFacts;
import dev.featherlock.instrumentation.internal.ownership.Ownership;
import dev.featherlock.instrumentation.internal.ownership.Storage;
import dev.featherlock.instrumentation.internal.ownership.Trait;
import dev.featherlock.instrumentation.internal.ownership.Verdict;
import dev.featherlock.runtime.internal.config.OwnershipPolicy;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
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

  /**
   * For an agent that only observes: the verdict that it would reach, had it been there from the
   * start with an algorithm. It is taken that every synchronized method could be rewritten.
   */
  public Verdict ifNotObserving(Class<?> type, boolean classLock) {
    List<ClassFacts> hierarchy = new ArrayList<>();
    for (ClassFacts facts : weaver.evidence().hierarchyOf(type)) {
      Set<Trait> traits = new HashSet<>(facts.traits());
      traits.remove(Trait.SYNCHRONIZED_INSTANCE_METHOD);
      traits.remove(Trait.SYNCHRONIZED_STATIC_METHOD);
      hierarchy.add(new ClassFacts(facts.name(), traits));
    }
    Ownership acting = new Ownership(weaver.jdk(), weaver.options().scope(), Storage.AUTO, false);
    return classLock ? acting.ofClassLock(hierarchy.get(0)) : acting.ofInstances(hierarchy);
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
  public int birthSite(Class<?> type) {
    ClassRecord record = weaver.evidence().recordOf(type);
    return record != null ? record.birthSite() : NO_SITE;
  }

  @Override
  public boolean takesOverClassLock(Class<?> type) {
    return ofClassLock(type).takenOver();
  }

  @Override
  public boolean isInspectable(Class<?> thread) {
    for (Class<?> each = thread;
        each != null && !JdkClasses.isJdkLoader(each.getClassLoader());
        each = each.getSuperclass()) {
      ClassRecord record = weaver.evidence().recordOf(each);
      if (record == null || record.facts().has(Trait.DECLARES_THREAD_INSPECTOR)) {
        return false;
      }
    }
    return true;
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
