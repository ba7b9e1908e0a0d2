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

  private final OwnershipPolicy policy;

  PrivilegedPolicy(OwnershipPolicy policy) {
    this.policy = policy;
  }

  @Override
  public boolean takesOverInstances(Class<?> type) {
    return ask(INSTANCES, type);
  }

  @Override
  public boolean takesOverClassLock(Class<?> type) {
    return ask(CLASS_LOCK, type);
  }

  @Override
  public boolean inheritsObjectClone(Class<?> type) {
    return ask(CLONE, type);
  }

  private boolean ask(int question, Class<?> type) {
    if (System.getSecurityManager() == null) {
      return answer(question, type);
    }
    // Not a lambda, whose linking takes locks and spins classes.
    return AccessController.doPrivileged(
        new PrivilegedAction<Boolean>() {
          @Override
          public Boolean run() {
            return answer(question, type);
          }
        });
  }

  private boolean answer(int question, Class<?> type) {
    return switch (question) {
      case INSTANCES -> policy.takesOverInstances(type);
      case CLASS_LOCK -> policy.takesOverClassLock(type);
      default -> policy.inheritsObjectClone(type);
    };
  }
}
