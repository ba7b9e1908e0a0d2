package dev.featherlock.agent.internal.startup;

import dev.featherlock.runtime.internal.config.ClassEligibility;
import dev.featherlock.runtime.internal.vm.OwnWork;
import java.security.PrivilegedAction;

/**
 * Answers the runtime's questions about classes inside {@link OwnWork}. They are asked on the
 * application's threads, where a security manager would otherwise check the agent's work.
 */
final class PrivilegedEligibility implements ClassEligibility {
  private static final int INSTANCES = 0;
  private static final int CLASS_LOCK = 1;
  private static final int CLONE = 2;
  private static final int CONSTRUCTOR_SITE = 3;
  private static final int INSPECTABLE = 4;

  private final ClassEligibility policy;

  PrivilegedEligibility(ClassEligibility policy) {
    this.policy = policy;
  }

  @Override
  public boolean takesOverInstances(Class<?> type) {
    return (Boolean) ask(INSTANCES, type);
  }

  @Override
  public boolean takesOverClassLock(Class<?> type) {
    return (Boolean) ask(CLASS_LOCK, type);
  }

  @Override
  public boolean inheritsObjectClone(Class<?> type) {
    return (Boolean) ask(CLONE, type);
  }

  @Override
  public int constructorSite(Class<?> type) {
    return (Integer) ask(CONSTRUCTOR_SITE, type);
  }

  @Override
  public boolean isInspectable(Class<?> thread) {
    return (Boolean) ask(INSPECTABLE, thread);
  }

  private Object ask(int question, Class<?> type) {
    // This is not a lambda, because linking one takes locks and defines classes.
    return OwnWork.run(
        new PrivilegedAction<Object>() {
          @Override
          public Object run() {
            return answer(question, type);
          }
        });
  }

  private Object answer(int question, Class<?> type) {
    return switch (question) {
      case INSTANCES -> policy.takesOverInstances(type);
      case CLASS_LOCK -> policy.takesOverClassLock(type);
      case CONSTRUCTOR_SITE -> policy.constructorSite(type);
      case INSPECTABLE -> policy.isInspectable(type);
      default -> policy.inheritsObjectClone(type);
    };
  }
}
