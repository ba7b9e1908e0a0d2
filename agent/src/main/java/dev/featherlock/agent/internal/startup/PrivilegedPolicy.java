package dev.featherlock.agent.internal.startup;

import dev.featherlock.runtime.internal.config.OwnershipPolicy;
import java.security.AccessController;
import java.security.PrivilegedAction;

/**
 * Answers with the agent's permissions. The questions come on application threads, whose code a
 * security manager may not allow to look at class loaders.
 */
@SuppressWarnings("removal") // JDK 17 may run with a security manager.
final class PrivilegedPolicy implements OwnershipPolicy {
  private static final int INSTANCES = 0;
  private static final int CLASS_LOCK = 1;
  private static final int CLONE = 2;
  private static final int BIRTH_SITE = 3;

  private final OwnershipPolicy policy;

  PrivilegedPolicy(OwnershipPolicy policy) {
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
  public int birthSite(Class<?> type) {
    return (Integer) ask(BIRTH_SITE, type);
  }

  private Object ask(int question, Class<?> type) {
    if (System.getSecurityManager() == null) {
      return answer(question, type);
    }
    // Not a lambda, whose linking takes locks and spins classes.
    return AccessController.doPrivileged(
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
      case BIRTH_SITE -> policy.birthSite(type);
      default -> policy.inheritsObjectClone(type);
    };
  }
}
