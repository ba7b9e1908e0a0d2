package dev.featherlock.instrumentation.internal.weave;

import dev.featherlock.instrumentation.internal.classfile.JdkClasses;
import dev.featherlock.instrumentation.internal.eligibility.ClassFacts;
import dev.featherlock.instrumentation.internal.eligibility.Eligibility;
import dev.featherlock.instrumentation.internal.eligibility.Storage;
import dev.featherlock.instrumentation.internal.eligibility.Trait;
import dev.featherlock.instrumentation.internal.eligibility.Verdict;
import dev.featherlock.runtime.internal.config.ClassEligibility;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.objectweb.asm.Type;

/**
 * Answers questions about loaded classes from the record of rewritten classes. It loads none and
 * calls no loader.
 */
public final class LoadedClasses implements ClassEligibility {
  private final Weaver weaver;

  LoadedClasses(Weaver weaver) {
    this.weaver = weaver;
  }

  /** Whose lock the instances of exactly this class have, and why. */
  public Verdict ofInstances(Class<?> type) {
    return weaver.eligibility().ofInstances(weaver.rewrittenClasses().hierarchyOf(type));
  }

  /** Whose lock this {@code Class} object has, and why. */
  public Verdict ofClassLock(Class<?> type) {
    return weaver.eligibility().ofClassLock(weaver.rewrittenClasses().factsOf(type));
  }

  /**
   * For an agent that only observes: the verdict that it would reach, had it been there from the
   * start with an algorithm. It is taken that every synchronized method could be rewritten.
   */
  public Verdict ifNotObserving(Class<?> type, boolean classLock) {
    List<ClassFacts> hierarchy = new ArrayList<>();
    for (ClassFacts facts : weaver.rewrittenClasses().hierarchyOf(type)) {
      Set<Trait> traits = new HashSet<>(facts.traits());
      traits.remove(Trait.SYNCHRONIZED_INSTANCE_METHOD);
      traits.remove(Trait.SYNCHRONIZED_STATIC_METHOD);
      hierarchy.add(new ClassFacts(facts.name(), traits));
    }
    Eligibility acting =
        new Eligibility(weaver.jdk(), weaver.options().scope(), Storage.AUTO, false);
    return classLock ? acting.ofClassLock(hierarchy.get(0)) : acting.ofInstances(hierarchy);
  }

  /** Whether the method was {@code synchronized} as compiled, and no longer is. */
  public boolean wasSynchronized(Method method) {
    ClassRecord record = weaver.rewrittenClasses().recordOf(method.getDeclaringClass());
    return record != null
        && record.converted().contains(method.getName() + Type.getMethodDescriptor(method));
  }

  @Override
  public boolean takesOverInstances(Class<?> type) {
    return ofInstances(type).takenOver();
  }

  @Override
  public int constructorSite(Class<?> type) {
    ClassRecord record = weaver.rewrittenClasses().recordOf(type);
    return record != null ? record.constructorSite() : NO_SITE;
  }

  @Override
  public boolean takesOverClassLock(Class<?> type) {
    return ofClassLock(type).takenOver();
  }

  @Override
  public boolean isInspectable(Class<?> thread) {
    for (Class<?> each = thread;
        each != null && !JdkClasses.isJdkClass(each);
        each = each.getSuperclass()) {
      ClassRecord record = weaver.rewrittenClasses().recordOf(each);
      if (record == null || record.facts().has(Trait.DECLARES_THREAD_INSPECTOR)) {
        return false;
      }
    }
    return true;
  }

  @Override
  public boolean inheritsObjectClone(Class<?> type) {
    for (ClassFacts each : weaver.rewrittenClasses().hierarchyOf(type)) {
      if (each.has(Trait.DECLARES_CLONE)) {
        return false;
      }
    }
    return true;
  }
}
