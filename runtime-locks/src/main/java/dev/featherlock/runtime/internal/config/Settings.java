package dev.featherlock.runtime.internal.config;

import org.jspecify.annotations.Nullable;

/**
 * What the runtime was started with. Other classes copy these values into static final fields as
 * they initialise, so the JIT treats them as constants; {@link #install} must come first.
 */
public final class Settings {
  /** The name of the mode that keeps every JVM monitor and only measures. */
  public static final String OBSERVE = "observe";

  /** The name of the default algorithm. */
  public static final String ADAPTIVE = "adaptive";

  private static String algorithm = ADAPTIVE;
  private static boolean measuring;
  private static @Nullable OwnershipPolicy policy;

  private Settings() {}

  /** Fixes the settings for the life of the JVM. */
  public static void install(String algorithm, boolean measuring, OwnershipPolicy policy) {
    Settings.algorithm = algorithm;
    Settings.measuring = measuring;
    Settings.policy = policy;
  }

  public static String algorithm() {
    return algorithm;
  }

  /** Whether acquisitions are counted. */
  public static boolean measuring() {
    return measuring;
  }

  /** See {@link OwnershipPolicy#birthSite}. With no policy, no class has been rewritten. */
  public static int birthSite(Class<?> type) {
    return policy == null ? OwnershipPolicy.NO_SITE : policy.birthSite(type);
  }

  /** See {@link OwnershipPolicy#isInspectable}. The JDK's own threads are. */
  public static boolean isInspectable(Class<?> thread) {
    return thread.getClassLoader() == null || (policy != null && policy.isInspectable(thread));
  }

  public static OwnershipPolicy policy() {
    if (policy == null) {
      throw new IllegalStateException("The Featherlock runtime has not been started");
    }
    return policy;
  }
}
